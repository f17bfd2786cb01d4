<script setup lang="ts">
import { useQuery } from '@renderer/api';
import { shorten } from '@renderer/format/identifiers';
import { ErrorNote, SelectField, TextField } from '@renderer/ui';
import type { FieldKind, FormField, Issuable } from '@shared/credentials';
import { revealInvisible } from '@shared/text';
import { refDebounced } from '@vueuse/core';
import { computed, watch } from 'vue';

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

/** What one type of credential needs: its schema where there is a choice, and the claims that the schema describes. */
const props = defineProps<{
  /** Unset for an issuer that only a gateway holds, whose schemas cannot be read here. */
  issuer?: Issuable;
  types: string[];
  withoutClaims?: boolean;
}>();
const schema = defineModel<string>('schema', { required: true });
/** What was typed, by field name. */
const values = defineModel<[string, string][]>('values', { required: true });
const claims = defineModel<string>('claims', { required: true });

const schemaIds = computed(() => {
  const fitting = props.issuer?.offers.filter((offer) => props.types.every((type) => offer.types.includes(type)));
  return [...new Set(fitting?.map(({ schemaId }) => schemaId))];
});
const known = useQuery('schemas.list', () => (schemaIds.value.length > 1 ? {} : undefined), { live: false });
const schemaChoices = computed(() =>
  schemaIds.value.map((value) => {
    const { title = 'Schema', multibaseId = value } = known.data?.items.find(({ id }) => id === value) ?? {};
    return { value, label: `${title} (${shorten(multibaseId)})` };
  }),
);
watch(
  [schemaIds, schema],
  ([ids], [before = []]) => {
    if (ids.length > 0 ? !ids.includes(schema.value) : before.includes(schema.value)) schema.value = ids[0] ?? '';
  },
  { immediate: true },
);

const kind = computed(() => {
  const { issuer, types } = props;
  return issuer && types.length > 0 ? { as: issuer.did, types, schema: schema.value.trim() || undefined } : undefined;
});
const settled = refDebounced(kind, 200);
const form = useQuery(
  'credentials.form',
  () => (JSON.stringify(settled.value) === JSON.stringify(kind.value) ? kind.value : undefined),
  { live: false },
);
// What was typed for another schema is not sent unseen.
watch(
  () => form.data,
  (fields) => fields && (values.value = values.value.filter(([typed]) => fields.some(({ name }) => name === typed))),
);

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
    modelValue: new Map(values.value).get(name) ?? '',
    'onUpdate:modelValue': (text = '') => (values.value = [...new Map(values.value).set(name, text)]),
  };
}
</script>

<template>
  <SelectField v-if="schemaIds.length > 1" v-model="schema" label="Schema" :options="schemaChoices" />
  <TextField
    v-else-if="schemaIds.length === 0"
    v-model="schema"
    label="Schema id"
    hint="The usual one for the type, if left empty."
    mono
  />
  <ErrorNote :error="form.error" :retry="form.reload" />
  <template v-if="!withoutClaims">
    <div v-if="form.data?.length" class="fields">
      <template v-for="field in form.data" :key="field.name">
        <SelectField v-if="choicesOf(field)" v-bind="attributesOf(field)" :options="choicesOf(field) ?? []" />
        <TextField v-else v-bind="{ ...attributesOf(field), ...INPUTS[field.kind] }" :placeholder="field.example" />
      </template>
    </div>
    <details :open="claims !== '' || !issuer || form.data?.length === 0">
      <summary>Claims that the schema does not describe</summary>
      <TextField v-model="claims" label="Claims as JSON or YAML" placeholder="studentNumber: S-1042" :rows="3" mono />
    </details>
  </template>
</template>
