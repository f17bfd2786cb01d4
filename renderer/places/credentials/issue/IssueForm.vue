<script setup lang="ts">
import { useAction, useQuery, useRouteText } from '@renderer/api';
import { shorten } from '@renderer/format/identifiers';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import {
  ActionStatus,
  DidText,
  ErrorNote,
  FileDrop,
  SaveButton,
  SegmentedControl,
  SelectField,
  TextField,
  UiButton,
  UiCard,
} from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { Issuable, StatusChoice } from '@shared/credentials';
import { refDebounced } from '@vueuse/core';
import { computed, ref, useId } from 'vue';
import { useRouter } from 'vue-router';
import ClaimFields from './ClaimFields.vue';
import RowProblems from './RowProblems.vue';

const SOURCES = [
  { value: 'form', label: 'One holder' },
  { value: 'csv', label: 'A CSV file' },
] as const;
const STATUSES: { value: StatusChoice; label: string }[] = [
  { value: 'auto', label: 'Revoked or suspended' },
  { value: 'revocation', label: 'Revoked only' },
  { value: 'none', label: 'Neither' },
];
const OTHER_TYPE = 'other';

const props = defineProps<{ issuer: Issuable }>();
const router = useRouter();
const acting = useActing();
const holderListId = useId();

const from = useRouteText('from');
const source = computed({ get: () => (from.value === 'csv' ? 'csv' : 'form'), set: (next) => (from.value = next) });

const offers = computed(() =>
  props.issuer.offers.map((offer) => ({ ...offer, value: `${offer.types.join()} ${offer.schemaId}` })),
);
const typeChoices = computed(() => [
  ...offers.value.map(({ value, types, schemaId }) => {
    const isRepeated = offers.value.filter((other) => other.types.join() === types.join()).length > 1;
    return { value, label: types.join(' + ') + (isRepeated ? ` (${shorten(schemaId)})` : '') };
  }),
  ...(props.issuer.anyType ? [{ value: OTHER_TYPE, label: 'Another type…' }] : []),
]);
const chosenType = ref(typeChoices.value[0]?.value);
const otherType = ref('');
const otherSchema = ref('');
const kind = computed(() => {
  const offer = offers.value.find(({ value }) => value === chosenType.value);
  if (offer) return { as: props.issuer.did, types: offer.types, schema: offer.schemaId };
  const type = otherType.value.trim();
  return type ? { as: props.issuer.did, types: [type], schema: otherSchema.value.trim() || undefined } : undefined;
});
const settledKind = refDebounced(kind, 200);
const fields = useQuery('credentials.form', settledKind, { live: false });

const holder = ref('');
const values = ref(new Map<string, string>());
const claims = ref('');
const file = ref<FileHandle>();
const validFrom = ref('');
const expires = ref('');
const status = ref<StatusChoice>('auto');

const issue = useAction(async (call) => {
  if (!kind.value) return undefined;
  const terms = {
    ...kind.value,
    validFrom: validFrom.value || undefined,
    expires: expires.value || undefined,
    status: status.value,
  };
  const typed = (fields.data ?? []).map(({ name }): [string, string] => [name, values.value.get(name) ?? '']);
  const outcome =
    source.value === 'csv' && file.value
      ? await call('credentials.issueBulk', { ...terms, file: file.value })
      : await call('credentials.issue', { ...terms, to: holder.value, fields: typed, claims: claims.value });
  if ('problems' in outcome) return outcome.problems;
  if (!(await review(outcome.review))) return undefined;
  const { items, total } = await call('credentials.list', { batch: outcome.batch, limit: 1 });
  await router.push({ path: '/credentials', query: total === 1 ? { id: items[0]?.id } : { batch: outcome.batch } });
  return undefined;
});

function chooseFile(chosen: FileHandle): void {
  file.value = chosen;
  issue.reset();
}
</script>

<template>
  <form class="form" @submit.prevent="issue.run()">
    <p class="row"><span class="muted">Issuer</span><DidText :did="issuer.did" :name="issuer.name" short link /></p>
    <div class="row bottom between">
      <SelectField v-model="chosenType" class="grow" label="Type" :options="typeChoices" />
      <SegmentedControl v-model="source" label="Issue to" :options="SOURCES" />
    </div>
    <div v-if="chosenType === OTHER_TYPE" class="fields">
      <TextField v-model="otherType" label="Name of the type" placeholder="StudentCard" required />
      <TextField v-model="otherSchema" label="Schema id" hint="EBSI’s attestation schema, if left empty." mono />
    </div>
    <ErrorNote :error="fields.error" :retry="fields.reload" />

    <template v-if="source === 'form'">
      <TextField
        v-model="holder"
        label="Holder"
        hint="A DID, or the name of an identity here."
        :list="holderListId"
        required
      />
      <datalist :id="holderListId">
        <option v-for="{ name } in acting.identities" :key="name" :value="name" />
      </datalist>
      <UiCard v-if="fields.data" title="Claims">
        <ClaimFields v-if="fields.data.length > 0" v-model="values" :fields="fields.data" />
        <details :open="fields.data.length === 0">
          <summary>
            {{ fields.data.length > 0 ? 'Further claims' : 'The schema describes none, so any may be given' }}
          </summary>
          <TextField
            v-model="claims"
            label="Claims as JSON or YAML"
            placeholder="studentNumber: S-1042"
            :rows="4"
            mono
          />
        </details>
      </UiCard>
    </template>
    <FileDrop v-else label="Choose a CSV file" accept=".csv,.tsv,.txt" :chosen="file?.name" @file="chooseFile">
      <div class="row between">
        <p class="muted grow">One row for each holder: a column named did, and one for each claim.</p>
        <SaveButton v-if="kind" :file="(call) => call('credentials.template', kind!)" compact
          >Save a template</SaveButton
        >
      </div>
    </FileDrop>

    <div class="fields">
      <TextField v-model="validFrom" label="Valid from" type="date" hint="Now, if left empty." />
      <TextField v-model="expires" label="Expires" type="date" hint="Never, if left empty." />
      <SelectField v-model="status" label="It can later be" :options="STATUSES" />
    </div>
    <RowProblems v-if="issue.result && source === 'csv'" :problems="issue.result" />
    <ActionStatus :action="issue" />
    <UiButton type="submit" variant="primary" :busy="issue.pending" :disabled="source === 'csv' && !file"
      >Review</UiButton
    >
  </form>
</template>

<style scoped>
details[open] > summary {
  margin-bottom: 8px;
}
</style>
