<script setup lang="ts">
import { useAction, useQuery } from '@renderer/api';
import { review } from '@renderer/review';
import { DecisionField, ErrorNote, FormDialog, PlainText, TextField, UiSkeleton } from '@renderer/ui';
import { ATTENTION_DAYS, type CampaignKind } from '@shared/campaigns';
import { dayOf, nameOf } from '@shared/chain-words';
import { plural } from '@shared/text';
import { DAY_MS } from '@shared/time';
import { computed, reactive } from 'vue';
import ExpiryField from '../../organisations/terms/ExpiryField.vue';

const SHOWN = 5;
const WORDS = {
  renew: {
    title: 'Renew what ends soon',
    description: 'One review for all. Each organisation then accepts its invitation.',
  },
  resign: {
    title: 'Sign again after a key change',
    description: 'What a key that has ended signed is signed again, on unchanged terms.',
  },
};

const props = defineProps<{ as: string; kind: CampaignKind }>();
const emit = defineEmits<{ close: []; started: [id: string] }>();

const isRenewal = props.kind === 'renew';
const soon = dayOf(new Date(Date.now() + (ATTENTION_DAYS.terms + 1) * DAY_MS).toISOString());
const fields = reactive({ before: isRenewal ? soon : '', expires: '', deadline: '', decision: '' });
const selection = computed(() => ({ as: props.as, kind: props.kind, before: fields.before || undefined }));
const due = useQuery('campaign.due', () => (isRenewal && !fields.before ? undefined : selection.value), {
  live: false,
});
const others = computed(() => {
  const kinds = due.data?.others.map(({ kind }) => kind) ?? [];
  return [...new Set(kinds)].map((kind) => plural(kinds.filter((one) => one === kind).length, kind));
});
const grantable = useQuery('chain.grantable', () => ({ as: props.as }), { live: false });

const start = useAction(async (call) => {
  const { expires, deadline, decision } = fields;
  const planned = await call('campaign.start', {
    ...selection.value,
    expires: expires || undefined,
    deadline: deadline || undefined,
    decision: decision.trim() || undefined,
  });
  if (planned.review && !(await review(planned.review))) return undefined;
  if (planned.campaign) emit('started', planned.campaign);
  else if (planned.review) emit('close');
  return (planned.campaign ?? planned.review) ? undefined : planned;
});
</script>

<template>
  <FormDialog
    v-bind="WORDS[kind]"
    :action="start"
    submit="Review"
    :disabled="!due.data || due.data.offline || due.data.items.length + others.length === 0"
    @close="emit('close')"
  >
    <TextField v-if="isRenewal" v-model="fields.before" label="What ends before" type="date" required />
    <ErrorNote :error="due.error" :retry="due.reload" />
    <UiSkeleton v-if="due.loading && !due.data" />
    <template v-else-if="due.data">
      <p role="status">
        {{ plural(due.data.items.length, 'accreditation is', 'accreditations are') }} due.
        <template v-if="others.length > 0">An ended key also signed {{ others.join(', ') }}.</template>
        <template v-if="due.data.offline">The registry did not answer, so nothing can be signed now.</template>
      </p>
      <ul class="plain-list">
        <li v-for="one in due.data.items.slice(0, SHOWN)" :key="one.attributeId" class="row between">
          <PlainText class="truncate" :text="nameOf(one)" />
          <span v-if="one.expires" class="muted">until {{ dayOf(one.expires) }}</span>
        </li>
        <li v-if="due.data.items.length > SHOWN" class="muted">And {{ due.data.items.length - SHOWN }} more.</li>
      </ul>
    </template>
    <template v-if="isRenewal">
      <ExpiryField v-model="fields.expires" :latest="grantable.data?.expires" />
      <DecisionField v-model="fields.decision" hint="Public. The reference of the decision to renew." />
    </template>
    <TextField
      v-model="fields.deadline"
      label="Accept by"
      type="date"
      :hint="isRenewal ? 'Empty means the end of each present term.' : 'Optional.'"
    />
    <div v-if="start.result" role="status">
      <p>
        There is nothing to sign.<template v-if="start.result.invitations.length > 0">
          Invitations are waiting already.</template
        >
      </p>
      <p v-for="(one, index) in start.result.skipped.slice(0, 20)" :key="index" class="muted">
        <PlainText :text="`${nameOf(one)}: ${one.reason}`" />
      </p>
      <p v-for="note in start.result.notes" :key="note" class="muted"><PlainText :text="note" /></p>
    </div>
  </FormDialog>
</template>
