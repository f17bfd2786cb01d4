<script setup lang="ts">
import { CheckField, TextField } from '@renderer/ui';
import type { DidView } from '@shared/dids';
import { computed } from 'vue';
import type { OldKeysChoice } from './ending';
import { purposesInWords, shortPrint } from './words';

const props = defineProps<{ view?: DidView }>();
const ending = defineModel<OldKeysChoice>({ required: true });

const others = computed(() => [
  ...(props.view?.keys ?? [])
    .filter(({ held }) => !held)
    .map(({ id, fingerprint, purposes, recovery }) => ({
      value: id,
      label: `${recovery ? 'Recovery key' : 'Key'} ${shortPrint(fingerprint ?? id)}: ${purposesInWords(purposes)}`,
    })),
  ...(props.view?.controllers ?? [])
    .filter(({ did }) => did !== props.view?.did)
    .map(({ did, name }) => ({ value: did, label: `Controller ${name ?? did}` })),
]);
</script>

<template>
  <details v-if="others.length > 0">
    <summary>Keep a key or a controller that the former holder does not have</summary>
    <div class="stack tight">
      <CheckField v-for="{ value, label } in others" :key="value" v-model="ending.keep" :value :label />
    </div>
  </details>
  <CheckField
    v-model="ending.list"
    label="List what the old keys signed"
    hint="What is on record here stays valid, and they can backdate nothing. Turn this off if the records are incomplete."
  />
  <CheckField
    v-model="ending.void"
    label="Void all that the old keys ever signed"
    hint="Choose this if they may be in the wrong hands. Credentials then have to be issued again."
  />
  <TextField v-model="ending.reason" label="Why" hint="For the journal." maxlength="2000" />
</template>
