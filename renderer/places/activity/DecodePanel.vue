<script setup lang="ts">
import { Binary } from '@lucide/vue';
import { useQuery } from '@renderer/api';
import { EmptyState, PlainText, QueryView, TextField, UiCard, UiNotice } from '@renderer/ui';
import type { Decoded } from '@shared/api/jobs';
import { refDebounced } from '@vueuse/core';
import { ref } from 'vue';
import TransactionFacts from './TransactionFacts.vue';

const KINDS: Record<Decoded['kind'], string> = {
  calldata: 'Calldata',
  'unsigned-transaction': 'An unsigned transaction',
  'signed-transaction': 'A signed transaction',
  receipt: 'A receipt',
  revert: 'A revert reason',
};

const text = ref('');
const settled = refDebounced(text, 150);
const decoded = useQuery('jobs.decode', () => (settled.value.trim() ? { text: settled.value } : undefined), {
  live: false,
});
</script>

<template>
  <div class="columns">
    <TextField
      v-model="text"
      label="Calldata, transaction, receipt or revert reason"
      hint="As hex, or as the JSON of a request or a reply. It stays on this computer."
      :rows="14"
      mono
    />
    <div class="stack" aria-live="polite">
      <EmptyState v-if="!settled.trim()" title="Paste something to see what it does" :icon="Binary" />
      <QueryView v-else v-slot="{ data }" :query="decoded">
        <UiCard :title="KINDS[data.kind] + (data.status ? `: ${data.status}` : '')" role="region" aria-label="Decoded">
          <UiNotice v-for="note in data.notes" :key="note" tone="warn"><PlainText :text="note" /></UiNotice>
          <TransactionFacts :facts="data" />
        </UiCard>
      </QueryView>
    </div>
  </div>
</template>
