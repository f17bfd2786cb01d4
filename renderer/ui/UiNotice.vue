<script setup lang="ts">
import type { Tone } from '../format/tone';
import PlainText from './PlainText.vue';
import ToneIcon from './ToneIcon.vue';

/** `text` is one paragraph or several, which stand above the slot. */
const { tone = 'info' } = defineProps<{ tone?: Tone; title?: string; text?: string | readonly string[] }>();
</script>

<template>
  <div class="notice row" :class="`tone-${tone}`">
    <ToneIcon :tone />
    <div class="body">
      <strong v-if="title"><PlainText :text="title" multiline /></strong>
      <p v-for="(paragraph, index) in [text ?? []].flat()" :key="index"><PlainText :text="paragraph" /></p>
      <div v-if="$slots.default"><slot /></div>
    </div>
    <div v-if="$slots.actions" class="row"><slot name="actions" /></div>
  </div>
</template>

<style scoped>
.notice {
  align-items: flex-start;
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
