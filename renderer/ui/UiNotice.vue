<script setup lang="ts">
import PlainText from './PlainText.vue';
import type { Tone } from '../format/tone';
import ToneIcon from './ToneIcon.vue';

const { tone = 'info' } = defineProps<{ tone?: Tone; title?: string }>();
</script>

<template>
  <div class="notice" :class="`tone-${tone}`">
    <ToneIcon :tone />
    <div class="body">
      <strong v-if="title"><PlainText :text="title" multiline /></strong>
      <div v-if="$slots.default"><slot /></div>
    </div>
    <div v-if="$slots.actions" class="row"><slot name="actions" /></div>
  </div>
</template>

<style scoped>
.notice {
  display: flex;
  flex-wrap: wrap;
  align-items: flex-start;
  gap: 8px;
  padding: 10px 12px;
  border: 1px solid color-mix(in srgb, var(--tone) 25%, transparent);
  border-radius: var(--radius);
  background: var(--tone-soft);
}
.notice > svg {
  margin-top: 2px;
}
.body {
  flex: 1 1 200px;
  min-width: 0;
  overflow-wrap: anywhere;
}
</style>
