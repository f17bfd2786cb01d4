<script setup lang="ts">
import { UiFact } from '@renderer/ui';
import { effectsOf } from '@shared/endings';

defineProps<{ act: Parameters<typeof effectsOf>[0] }>();
</script>

<template>
  <dl class="facts effects small">
    <UiFact v-for="{ subject, after } in effectsOf(act)" :key="subject" :label="subject" :text="after" />
  </dl>
</template>

<style scoped>
.effects {
  grid-template-columns: minmax(0, 2fr) minmax(0, 3fr);
  gap: 4px 16px;
}
</style>
