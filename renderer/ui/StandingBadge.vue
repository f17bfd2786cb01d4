<script setup lang="ts">
import type { TrustNode } from '@shared/registry';
import { breakAbove, standingOf } from '../format/standing';
import StatusBadge from './StatusBadge.vue';

defineProps<{ node: TrustNode }>();
</script>

<template>
  <StatusBadge :tone="standingOf(node).tone" :title="breakAbove(node)">{{ standingOf(node).word }}</StatusBadge>
</template>
