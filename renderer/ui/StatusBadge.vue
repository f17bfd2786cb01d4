<script setup lang="ts">
import type { Tone } from '../format/tone';
import PlainText from './PlainText.vue';
import ToneIcon from './ToneIcon.vue';

defineProps<{ word: string; tone: Tone }>();
</script>

<template>
  <span class="badge" :class="`tone-${tone}`"><ToneIcon :tone /><PlainText :text="word" /></span>
</template>

<style scoped>
.badge {
  display: inline-flex;
  flex: none;
  align-items: center;
  gap: 4px;
  width: fit-content;
  height: 20px;
  padding: 0 7px 0 4px;
  border: 1px solid transparent;
  border-radius: 10px;
  background: var(--tone-soft);
  color: var(--tone);
  font-size: 12px;
  font-weight: 500;
  vertical-align: top;
  white-space: nowrap;
}
.badge svg {
  width: 13px;
  height: 13px;
}
</style>
