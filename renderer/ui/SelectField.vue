<script setup lang="ts" generic="Value extends string | number">
import { revealInvisible } from '@shared/text';
import { computed, type HTMLAttributes } from 'vue';
import UiField from './UiField.vue';

defineOptions({ inheritAttrs: false });
const props = defineProps<{
  label: string;
  options: readonly (Value | { value: Value; label: string; disabled?: boolean })[];
  placeholder?: string;
  hint?: string;
  error?: string;
  hideLabel?: boolean;
  class?: HTMLAttributes['class'];
}>();
const chosen = defineModel<Value>();

const choices = computed(() =>
  props.options.map((option) =>
    typeof option === 'object' ? option : { value: option, label: String(option), disabled: false },
  ),
);
</script>

<template>
  <UiField v-slot="{ control }" :label :hint :error :hide-label :class="props.class">
    <select v-model="chosen" v-bind="{ ...control, ...$attrs }">
      <option v-if="placeholder" :value="chosen === '' ? '' : undefined" disabled>{{ placeholder }}</option>
      <option v-for="choice in choices" :key="choice.value" :value="choice.value" :disabled="choice.disabled">
        {{ revealInvisible(choice.label) }}
      </option>
    </select>
  </UiField>
</template>
