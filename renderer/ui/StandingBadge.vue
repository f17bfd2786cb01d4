<script setup lang="ts">
import type { TrustNode } from '@shared/registry';
import { faultOf, standingOf } from '../format/standing';
import StatusBadge from './StatusBadge.vue';

defineProps<{ node: TrustNode }>();
</script>

<template>
  <StatusBadge :tone="standingOf(node).tone" :title="faultOf(node)">{{ standingOf(node).word }}</StatusBadge>
</template>
