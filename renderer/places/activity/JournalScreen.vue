<script setup lang="ts">
import { ScrollText, ShieldCheck } from '@lucide/vue';
import { useAction, useRouteText } from '@renderer/api';
import {
  ActionStatus,
  DataTable,
  EmptyState,
  ErrorNote,
  FilterField,
  NewRowsButton,
  OpenFileButton,
  SaveButton,
} from '@renderer/ui';
import { TextField, TimeText, UiButton, UiPage, UiSkeleton, type Column } from '@renderer/ui';
import type { JournalEntry } from '@shared/api/jobs';
import type { FileHandle } from '@shared/api/operation';
import { computed, ref, shallowRef, watch } from 'vue';
import AnchorJournalButton from '../audit/evidence/AnchorJournalButton.vue';
import { useStillList } from './use-still-list';
import CheckResult from './CheckResult.vue';
import EntryDetail from './EntryDetail.vue';

const COLUMNS: Column<JournalEntry>[] = [
  { key: 'sequence', label: 'No.', width: 60, align: 'end' },
  { key: 'signerName', label: 'Signer', width: 120 },
  { key: 'what', label: 'What', grow: 1.6 },
  { key: 'at', label: 'When', width: 120 },
];

const asked = useRouteText('search');
const search = ref(asked.value);
const { rows, fresh } = useStillList('jobs.journal', () => ({ search: search.value }));
const chosen = shallowRef<JournalEntry>();
const selected = computed(() => chosen.value ?? rows.at(0));
watch(search, () => (chosen.value = undefined));

const notedHead = ref('');
const anchoredBy = ref('');
const check = useAction(async (call, file?: FileHandle) => ({
  name: file?.name ?? 'The journal',
  check: await call('jobs.checkJournal', {
    file,
    head: notedHead.value || undefined,
    anchoredBy: [anchoredBy.value.trim()].filter(Boolean),
  }),
}));
</script>

<template>
  <UiPage title="Journal" description="Every signature made on this network: who, what, when and why.">
    <template #actions>
      <UiButton :icon="ShieldCheck" :busy="check.pending" @click="check.run()">Check the journal</UiButton>
      <OpenFileButton label="Check an export" @file="check.run" />
      <AnchorJournalButton />
    </template>
    <ActionStatus :action="check" />
    <CheckResult v-if="check.result" v-bind="check.result" />
    <TextField
      v-if="check.result || notedHead"
      v-model="notedHead"
      class="form"
      label="A head that you noted earlier"
      hint="The next check makes sure that it is still in the chain."
      maxlength="200"
      mono
    />
    <TextField
      v-if="check.result || anchoredBy"
      v-model="anchoredBy"
      class="form"
      label="The DID that anchored it"
      hint="The next check, also of an export, looks for its anchors on the ledger."
      maxlength="200"
      mono
    />

    <div class="row">
      <FilterField v-model="search" label="Filter by signer, words or digest" />
      <NewRowsButton :held="fresh" />
      <span class="grow" />
      <SaveButton :file="(call) => call('jobs.exportJournal', { format: 'jsonl' })">Export as JSON Lines</SaveButton>
      <SaveButton :file="(call) => call('jobs.exportJournal', { format: 'csv' })">Export as CSV</SaveButton>
    </div>
    <ErrorNote :error="rows.error" :retry="rows.reload" />
    <UiSkeleton v-if="!rows.ready && !rows.error" />
    <div v-else class="split">
      <DataTable
        label="Signatures"
        :columns="COLUMNS"
        :rows
        :max-rows="16"
        :is-selected="(entry) => entry.sequence === selected?.sequence"
        @select="chosen = $event"
      >
        <template #at="{ row }"><TimeText class="muted truncate" :time="row.at" relative /></template>
        <template #empty>
          <EmptyState v-if="search" title="No entry matches" />
          <EmptyState v-else title="Nothing has been signed on this network" :icon="ScrollText">
            Each transaction, credential and presentation is recorded here before its signature is used.
          </EmptyState>
        </template>
      </DataTable>
      <EntryDetail v-if="selected" :entry="selected" />
    </div>
  </UiPage>
</template>
