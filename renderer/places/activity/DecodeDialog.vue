<script setup lang="ts">
import { useQuery } from '@renderer/api';
import type { Wording } from '@renderer/format/verdicts';
import { PlainText, QueryView, StatusBadge, TextField, UiButton, UiCard, UiDialog, UiNotice } from '@renderer/ui';
import type { Decoded, TransactionReport } from '@shared/api/jobs';
import { refDebounced } from '@vueuse/core';
import { computed, ref } from 'vue';
import TransactionFacts from './TransactionFacts.vue';

const KINDS: Record<Decoded['kind'], string> = {
  calldata: 'Calldata',
  'unsigned-transaction': 'An unsigned transaction',
  'signed-transaction': 'A signed transaction',
  receipt: 'A receipt',
  revert: 'A revert reason',
};
const STATUSES: Record<TransactionReport['status'], Wording> = {
  unknown: { word: 'Unknown to this network', tone: 'neutral' },
  pending: { word: 'Pending', tone: 'info' },
  mined: { word: 'Mined', tone: 'good' },
  reverted: { word: 'Reverted', tone: 'bad' },
};

const { hash } = defineProps<{ hash: string }>();
defineEmits<{ close: [] }>();

const typed = ref(hash);
const text = refDebounced(
  computed(() => typed.value.trim()),
  150,
);
const isHash = computed(() => /^(0x)?[\da-f]{64}$/i.test(text.value));
// A private key looks like a hash, so only a link or the button sends one to the network.
const asked = ref(hash);
const report = useQuery(
  'jobs.lookUp',
  () => (isHash.value && asked.value === text.value ? { hash: asked.value } : undefined),
  { live: false },
);
const decoded = useQuery('jobs.decode', () => (text.value && !isHash.value ? { text: text.value } : undefined), {
  live: false,
});

function lookUp(): void {
  if (asked.value === text.value) void report.reload();
  asked.value = text.value;
}
</script>

<template>
  <UiDialog open wide title="Look up or decode" @update:open="$emit('close')">
    <TextField
      v-model="typed"
      label="A transaction’s hash, calldata, a transaction, a receipt or a revert reason"
      hint="As hex, or as the JSON of a request or a reply. Only a hash that you look up leaves this computer."
      :rows="4"
      mono
      autofocus
    />
    <UiButton v-if="isHash" variant="primary" :busy="report.loading" @click="lookUp">Look up</UiButton>
    <div class="stack" aria-live="polite">
      <QueryView v-slot="{ data }" :query="report">
        <UiCard role="region" aria-label="Transaction">
          <div class="row">
            <StatusBadge v-bind="STATUSES[data.status]" />
            <span v-if="data.job">
              Signed here, for
              <RouterLink :to="{ query: { job: data.job.id } }"><PlainText :text="data.job.title" /></RouterLink>
            </span>
          </div>
          <p v-if="data.status === 'unknown'" class="muted">
            It was never sent, was dropped, or belongs to another network.
          </p>
          <TransactionFacts :facts="data" />
        </UiCard>
      </QueryView>
      <QueryView v-slot="{ data }" :query="decoded">
        <UiCard :title="KINDS[data.kind] + (data.status ? `: ${data.status}` : '')" role="region" aria-label="Decoded">
          <UiNotice v-for="note in data.notes" :key="note" tone="warn" :text="note" />
          <TransactionFacts :facts="data" />
        </UiCard>
      </QueryView>
    </div>
  </UiDialog>
</template>
