<script setup lang="ts">
import { listIn } from '@renderer/format/typed-lists';
import { CheckField, SelectField, TextField, UiNotice } from '@renderer/ui';
import type { ScopeEntry } from '@shared/chain';
import { typesOf } from '@shared/chain-words';
import { jurisdictionChoices, jurisdictionName } from '@shared/jurisdictions';
import { computed, watch } from 'vue';
import type { TypedScope } from './scope-input';

/** Offers only what lies within `entries`. With `isOpenEnded` they are suggestions. `asked` are an applicant's types. */
const props = defineProps<{ entries: ScopeEntry[]; isOpenEnded?: boolean; inherited: string; asked?: string[] }>();
const scope = defineModel<TypedScope>({ required: true });

const offered = computed(() => typesOf(props.entries));
const spelt = (type: string) => offered.value.find((held) => held.toLowerCase() === type.toLowerCase());
const beyond = computed(() => props.asked?.filter((type) => !spelt(type)) ?? []);
/** The only type needs no choosing, unless it would take the place of what was asked for. */
const isFixed = computed(() => offered.value.length === 1 && beyond.value.length === 0);
const ticked = computed({ get: () => listIn(scope.value.types), set: (list) => (scope.value.types = list.join(', ')) });

/** What every ticked type allows. */
function common(choicesOf: (entry: ScopeEntry) => string[]): string[] {
  const [first = [], ...others] = ticked.value.map((type) =>
    props.entries.filter((entry) => entry.types.includes(type)).flatMap(choicesOf),
  );
  return [...new Set(first)].filter((choice) => others.every((choices) => choices.includes(choice)));
}

const schemas = computed(() => common((entry) => [entry.schema]));
const places = computed(() =>
  props.isOpenEnded ? jurisdictionChoices([]) : common((entry) => jurisdictionChoices(entry.jurisdictions)),
);
const placeOptions = computed(() => [
  { value: '', label: props.isOpenEnded ? 'Europe' : props.inherited },
  ...places.value
    .map((value) => ({ value, label: jurisdictionName(value) }))
    .filter(({ value }) => !value.endsWith('/EUR') || !props.isOpenEnded)
    .sort((a, b) => a.label.localeCompare(b.label)),
]);

// What another identity could grant must not stay in the form unseen.
watch(
  [offered, places, schemas],
  () => {
    if (props.isOpenEnded) return;
    const kept = isFixed.value ? offered.value : ticked.value.flatMap((type) => spelt(type) ?? []);
    if (kept.join() !== ticked.value.join()) return void (ticked.value = kept);
    if (!places.value.includes(scope.value.jurisdiction)) scope.value.jurisdiction = '';
    if (!schemas.value.includes(scope.value.schema)) scope.value.schema = '';
  },
  { immediate: true },
);
</script>

<template>
  <template v-if="isOpenEnded">
    <TextField
      v-model="scope.types"
      label="Credential types"
      :placeholder="offered.join(', ')"
      hint="One word each, separated by commas."
      required
    />
    <TextField
      v-model="scope.schema"
      label="Schema"
      mono
      hint="Its id. Leave it empty for the type’s own schema, or else the one of any attestation."
    />
  </template>
  <template v-else>
    <UiNotice
      v-if="beyond.length > 0"
      tone="warn"
      title="It asks for more than you can grant"
      :text="`Your accreditation does not cover ${beyond.join(', ')}. Decline, or tick what it gets instead.`"
    />
    <fieldset>
      <legend>Credential types</legend>
      <div class="row types">
        <CheckField
          v-for="type in offered"
          :key="type"
          v-model="ticked"
          :label="type"
          :value="type"
          :disabled="isFixed"
        />
      </div>
    </fieldset>
    <SelectField
      v-if="schemas.length > 1"
      v-model="scope.schema"
      label="Schema"
      :options="[{ value: '', label: 'The first that fits' }, ...schemas]"
    />
  </template>
  <div class="fields">
    <SelectField v-model="scope.jurisdiction" label="Jurisdiction" :options="placeOptions" />
    <slot />
  </div>
</template>

<style scoped>
.types {
  gap: 4px 20px;
}
</style>
