<script setup lang="ts">
import type { HTMLAttributes } from 'vue';
import UiField from './UiField.vue';

defineOptions({ inheritAttrs: false });
const props = defineProps<{
  label: string;
  hint?: string;
  error?: string;
  mono?: boolean;
  /** Makes it a text area of this height. */
  rows?: number;
  class?: HTMLAttributes['class'];
}>();
const text = defineModel<string>();

// Spelling services would be sent the tokens and names typed here.
const PRIVATE = { spellcheck: false, autocomplete: 'off', autocapitalize: 'off' };
</script>

<template>
  <UiField v-slot="{ control }" :label :hint :error :class="props.class">
    <textarea v-if="rows" v-model="text" v-bind="{ ...PRIVATE, ...control, ...$attrs }" :rows :class="{ mono }" />
    <input v-else v-model="text" v-bind="{ ...PRIVATE, ...control, ...$attrs }" :class="{ mono }" />
  </UiField>
</template>
