<script setup lang="ts">
import { UiNotice } from '@renderer/ui';
import type { Reach } from '@shared/copies';

defineProps<{ reach?: Reach }>();
</script>

<template>
  <UiNotice v-if="reach?.problem" tone="neutral" title="This is what the mirror holds" :text="reach.problem" />
</template>
