<script setup lang="ts">
import { shorten } from '../format/identifiers';
import CopyButton from './CopyButton.vue';
import PlainText from './PlainText.vue';

const { what = 'value' } = defineProps<{ value: string; short?: boolean; what?: string }>();
</script>

<template>
  <span class="id" :class="{ short }">
    <PlainText class="mono" :class="{ truncate: short }" :text="short ? shorten(value) : value" />
    <CopyButton :text="value" :label="`Copy the ${what}`" />
  </span>
</template>

<style scoped>
.id {
  display: inline-flex;
  align-items: flex-start;
  gap: 2px;
  min-width: 0;
  max-width: 100%;
}
.id .mono {
  word-break: break-all;
}
.id .button {
  margin: -2px 0;
}
</style>
