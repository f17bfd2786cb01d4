<script setup lang="ts">
import { renderSVG } from 'uqr';
import { computed } from 'vue';

const props = defineProps<{ text: string; label: string }>();

// An image keeps its black on white in the dark theme and in forced colours, which a camera needs.
const source = computed(() => `data:image/svg+xml,${encodeURIComponent(renderSVG(props.text, { border: 4 }))}`);
</script>

<template>
  <img :src="source" :alt="label" width="240" height="240" />
</template>

<style scoped>
img {
  max-width: 100%;
  height: auto;
  border: 1px solid var(--border);
  border-radius: 6px;
}
</style>
