<script setup lang="ts">
import PlainText from './PlainText.vue';

defineOptions({ inheritAttrs: false });
/** One line of a `dl`. Its value is the text or else the slot, and takes the classes. */
defineProps<{ label: string; text?: string; multiline?: boolean }>();
</script>

<template>
  <dt><PlainText :text="label" /></dt>
  <dd v-bind="$attrs">
    <slot><PlainText :text :multiline /></slot>
  </dd>
</template>
