<script setup lang="ts" generic="Value extends string">
import { useId } from 'vue';
import { choicesOf, type Choices } from './choices';

defineProps<{ label: string; options: Choices<Value> }>();
const chosen = defineModel<Value>({ required: true });
const name = useId();
</script>

<template>
  <div class="segments" role="radiogroup" :aria-label="label">
    <label v-for="option in choicesOf(options)" :key="option.value">
      <input v-model="chosen" type="radio" :name :value="option.value" />{{ option.label }}
    </label>
  </div>
</template>

<style scoped>
.segments {
  display: inline-flex;
  flex-wrap: wrap;
  gap: 2px;
  width: fit-content;
  padding: 2px;
  border: var(--hairline);
  border-radius: var(--radius);
  background: var(--sunken);
}
label {
  position: relative;
  padding: 3px 12px;
  border-radius: 4px;
  color: var(--muted);
  font-weight: 500;
}
label input {
  position: absolute;
  inset: 0;
  width: 100%;
  height: 100%;
  opacity: 0;
  cursor: pointer;
}
label:has(:checked) {
  outline: 1px solid var(--border-control);
  outline-offset: -1px;
  background: var(--surface);
  color: var(--text);
}
label:has(:focus-visible) {
  outline: 2px solid var(--accent);
}
</style>
