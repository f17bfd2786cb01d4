<script setup lang="ts" generic="Model extends boolean | string[]">
import { useId } from 'vue';
import PlainText from './PlainText.vue';

/** With `value`, the model is the list of ticked values. */
defineProps<{ label: string; hint?: string; value?: string; disabled?: boolean }>();
const model = defineModel<Model>();
const hintId = useId();
</script>

<template>
  <div>
    <label>
      <input v-model="model" type="checkbox" :value :disabled :aria-describedby="hint && hintId" />
      <PlainText :text="label" />
    </label>
    <p v-if="hint" :id="hintId" class="muted small"><PlainText :text="hint" /></p>
  </div>
</template>

<style scoped>
label {
  display: inline-flex;
  align-items: center;
  gap: 8px;
  min-height: 24px;
  cursor: pointer;
}
p {
  margin-left: 24px;
}
</style>
