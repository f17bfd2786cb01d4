<script setup lang="ts">
import { revealInvisible } from '@shared/text';
import { computed } from 'vue';

const props = defineProps<{ text: string | undefined; multiline?: boolean }>();

const shown = computed(() => {
  const text = props.text ?? '';
  return props.multiline ? text.split(/\r?\n/).map(revealInvisible).join('\n') : revealInvisible(text);
});
</script>

<template>
  <bdi class="plain-text" :class="{ multiline }">{{ shown }}</bdi>
</template>

<style>
.plain-text {
  overflow-wrap: anywhere;
}
.plain-text.multiline {
  white-space: pre-wrap;
}
</style>
