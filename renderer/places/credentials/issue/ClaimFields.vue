<script setup lang="ts">
import { SelectField, TextField } from '@renderer/ui';
import type { FieldKind, FormField } from '@shared/credentials';
import { revealInvisible } from '@shared/text';

const INPUTS: Partial<Record<FieldKind, object>> = {
  date: { type: 'date' },
  integer: { inputmode: 'numeric' },
  number: { inputmode: 'decimal' },
  list: { rows: 2 },
  json: { rows: 3, mono: true },
};
const HINTS: Partial<Record<FieldKind, string>> = {
  list: 'One on each line.',
  json: 'As JSON.',
  'date-time': 'Such as 2027-03-31 14:00, in UTC.',
};

defineProps<{ fields: FormField[] }>();
/** What was typed, by field name. */
const values = defineModel<Map<string, string>>({ required: true });

function choicesOf({ kind, choices }: FormField) {
  const texts =
    kind === 'boolean'
      ? ['Yes', 'No']
      : choices?.map((choice) => (typeof choice === 'string' ? choice : JSON.stringify(choice)));
  return texts && [{ value: '', label: '—' }, ...texts];
}

/** The schema is a stranger's, and so are these words. */
function attributesOf({ name, title, description, kind, required }: FormField) {
  return {
    label: revealInvisible(title) + (required ? ' (required)' : ''),
    hint: revealInvisible([description?.slice(0, 200), HINTS[kind]].filter(Boolean).join(' ')) || undefined,
    required,
    modelValue: values.value.get(name) ?? '',
    'onUpdate:modelValue': (text = '') => (values.value = new Map(values.value).set(name, text)),
  };
}
</script>

<template>
  <div class="fields">
    <template v-for="field in fields" :key="field.name">
      <SelectField v-if="choicesOf(field)" v-bind="attributesOf(field)" :options="choicesOf(field) ?? []" />
      <TextField v-else v-bind="{ ...attributesOf(field), ...INPUTS[field.kind] }" :placeholder="field.example" />
    </template>
  </div>
</template>
