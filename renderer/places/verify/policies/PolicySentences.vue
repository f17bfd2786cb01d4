<script setup lang="ts">
import { PlainText } from '@renderer/ui';
import type { TrustPolicy } from '@shared/policy';
import { describePolicy } from '@shared/policy-words';

defineProps<{ policy: TrustPolicy }>();
</script>

<template>
  <ul class="divided" aria-label="In words">
    <li v-for="(sentence, index) in describePolicy(policy)" :key="index"><PlainText :text="sentence" /></li>
  </ul>
</template>
