<script setup lang="ts">
import type { TrustNode } from '@shared/registry';
import { faultOf, stateWording } from '../format/accreditation';
import StatusBadge from './StatusBadge.vue';

defineProps<{ node: TrustNode }>();
</script>

<template>
  <StatusBadge v-bind="stateWording(node)" :title="faultOf(node)" />
</template>
