<script setup lang="ts">
import { useAction, useDraft, useRouteText } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import {
  ActionStatus,
  DidText,
  FileDrop,
  PlainText,
  SaveButton,
  SegmentedControl,
  SelectField,
  TextField,
  UiButton,
  UiNotice,
} from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { Issuable, StatusChoice } from '@shared/credentials';
import { plural } from '@shared/text';
import { computed, ref, useId, watch } from 'vue';
import { useRouter } from 'vue-router';
import CredentialFields from './CredentialFields.vue';

const SOURCES = { '': 'One holder', csv: 'A CSV file' };
const STATUSES = { auto: 'Revoked or suspended', revocation: 'Revoked only', none: 'Neither' };
const OTHER_TYPE = '…';

const { issuer } = defineProps<{ issuer: Issuable }>();
const router = useRouter();
const acting = useActing();
const holderListId = useId();
const source = useRouteText('from');

const typeChoices = computed(() => [
  ...new Set(issuer.offers.map(({ types }) => types.join(' + '))),
  ...(issuer.anyType ? [{ value: OTHER_TYPE, label: 'Another type…' }] : []),
]);
const { fields, clear } = useDraft(`issue ${issuer.did}`, {
  type: issuer.offers[0]?.types.join(' + ') ?? OTHER_TYPE,
  otherType: '',
  schema: issuer.offers[0]?.schemaId ?? '',
  holder: '',
  values: '[]',
  claims: '',
  validFrom: '',
  expires: '',
  status: 'auto' as StatusChoice,
});
const values = computed({
  get: () => JSON.parse(fields.values) as [string, string][],
  set: (typed) => (fields.values = JSON.stringify(typed)),
});
const kind = computed(() => ({
  as: issuer.did,
  types: (fields.type === OTHER_TYPE ? fields.otherType.trim() : fields.type).split(' + ').filter(Boolean),
  schema: fields.schema.trim() || undefined,
}));
const file = ref<FileHandle>();

const issue = useAction(async (call) => {
  const { holder: to, claims, validFrom, expires, status } = fields;
  const terms = { ...kind.value, validFrom: validFrom || undefined, expires: expires || undefined, status };
  const outcome =
    source.value && file.value
      ? await call('credentials.issueBulk', { ...terms, file: file.value })
      : await call('credentials.issue', { ...terms, to, fields: values.value, claims });
  if ('problems' in outcome) return outcome.problems;
  if (!(await review(outcome.review))) return undefined;
  clear();
  const { items, total } = await call('credentials.list', { batch: outcome.batch, limit: 1 });
  await router.push({ path: '/credentials', query: total === 1 ? { id: items[0]?.id } : { batch: outcome.batch } });
  return undefined;
});
watch([file, source], () => issue.reset());
</script>

<template>
  <form class="form" @submit.prevent="issue.run()">
    <p class="row"><span class="muted">Issuer</span><DidText :party="issuer" short link /></p>
    <div class="row bottom between">
      <SelectField v-model="fields.type" class="grow" label="Type" :options="typeChoices" />
      <SegmentedControl v-model="source" label="Issue to" :options="SOURCES" />
    </div>
    <TextField
      v-if="fields.type === OTHER_TYPE"
      v-model="fields.otherType"
      label="Name of the type"
      placeholder="StudentCard"
      required
    />
    <FileDrop v-if="source" v-model:file="file" label="Choose a CSV file" accept=".csv,.tsv,.txt">
      <div class="row between">
        <p class="muted grow">One row for each holder: a column named did, and one for each claim.</p>
        <SaveButton :file="(call) => call('credentials.template', kind)" compact>Save a template</SaveButton>
      </div>
    </FileDrop>
    <TextField
      v-else
      v-model="fields.holder"
      label="Holder"
      hint="A name that this workspace knows, or the card or DID that the holder sent."
      :list="holderListId"
      required
    />
    <datalist :id="holderListId"><option v-for="{ name } in acting.identities" :key="name" :value="name" /></datalist>
    <CredentialFields
      v-model:schema="fields.schema"
      v-model:values="values"
      v-model:claims="fields.claims"
      :issuer
      :types="kind.types"
      :without-claims="source !== ''"
    />
    <div class="fields">
      <TextField v-model="fields.validFrom" label="Valid from" type="date" hint="Now, if left empty." />
      <TextField v-model="fields.expires" label="Expires" type="date" hint="Never, if left empty." />
      <SelectField v-model="fields.status" label="It can later be" :options="STATUSES" />
    </div>
    <template v-if="issue.result">
      <UiNotice
        tone="bad"
        :title="`${plural(issue.result.length, 'row')} cannot be used, so nothing was signed`"
        role="alert"
      >
        Correct the file, and choose it again.
      </UiNotice>
      <section class="problems" tabindex="0" aria-label="Rows that cannot be used">
        <p v-for="{ line, message } in issue.result" :key="line"><PlainText :text="`Line ${line}: ${message}`" /></p>
      </section>
    </template>
    <ActionStatus :action="issue" />
    <UiButton type="submit" variant="primary" :busy="issue.pending" :disabled="source !== '' && !file">Review</UiButton>
  </form>
</template>

<style scoped>
.problems {
  max-height: 240px;
  overflow-y: auto;
}
</style>
