<script setup lang="ts">
import { Search } from '@lucide/vue';

defineProps<{ label: string }>();
const text = defineModel<string>({ required: true });
</script>

<template>
  <div class="filter">
    <Search aria-hidden="true" />
    <input
      v-model="text"
      type="search"
      data-filter
      :aria-label="label"
      :placeholder="label"
      maxlength="200"
      spellcheck="false"
      autocomplete="off"
    />
    <kbd v-if="!text" aria-hidden="true">/</kbd>
  </div>
</template>

<style scoped>
.filter {
  position: relative;
  display: flex;
  align-items: center;
  width: 280px;
  max-width: 100%;
}
svg,
kbd {
  position: absolute;
  pointer-events: none;
}
svg {
  left: 8px;
  color: var(--muted);
}
kbd {
  right: 8px;
}
input {
  width: 100%;
  padding-left: 30px;
  text-overflow: ellipsis;
}
</style>
