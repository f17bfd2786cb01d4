<script setup lang="ts" generic="Value extends string | number">
import { revealInvisible } from '@shared/text';
import type { HTMLAttributes } from 'vue';
import { choicesOf, type Choices } from './choices';
import UiField from './UiField.vue';

defineOptions({ inheritAttrs: false });
const props = defineProps<{
  label: string;
  options: Choices<Value>;
  placeholder?: string;
  hint?: string;
  hideLabel?: boolean;
  class?: HTMLAttributes['class'];
}>();
const chosen = defineModel<Value>();
</script>

<template>
  <UiField v-slot="{ control }" :label :hint :hide-label :class="props.class">
    <select v-model="chosen" v-bind="{ ...control, ...$attrs }">
      <option v-if="placeholder" :value="chosen === '' ? '' : undefined" disabled>{{ placeholder }}</option>
      <option v-for="choice in choicesOf(options)" :key="choice.value" :value="choice.value">
        {{ revealInvisible(choice.label) }}
      </option>
    </select>
  </UiField>
</template>
