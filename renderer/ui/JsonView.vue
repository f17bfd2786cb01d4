<script setup lang="ts">
import CopyButton from './CopyButton.vue';
import JsonNode from './JsonNode.vue';

const { marked = [] } = defineProps<{
  value: unknown;
  label: string;
  /** Dotted paths to point out, such as `vc.validUntil`. */
  marked?: readonly string[];
}>();
</script>

<template>
  <div class="json boxed mono" role="group" :aria-label="label">
    <CopyButton class="copy" :text="JSON.stringify(value, null, 2) ?? ''" :label="`Copy: ${label}`" />
    <JsonNode :value path="" :depth="0" :marked />
  </div>
</template>

<style scoped>
.json {
  position: relative;
  min-width: 0;
  padding: 8px 36px 8px 8px;
  background: var(--sunken);
}
.copy {
  position: absolute;
  top: 6px;
  right: 6px;
}
</style>
