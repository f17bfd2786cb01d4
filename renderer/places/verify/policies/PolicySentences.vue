<script setup lang="ts">
import { NamedText } from '@renderer/ui';
import type { TrustPolicy } from '@shared/policy';
import { describePolicy } from '@shared/policy-words';

defineProps<{ policy: TrustPolicy }>();
</script>

<template>
  <ul class="divided" aria-label="In words">
    <li v-for="(sentence, index) in describePolicy(policy)" :key="index"><NamedText :text="sentence" /></li>
  </ul>
</template>
