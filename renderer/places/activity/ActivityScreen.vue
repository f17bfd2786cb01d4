<script setup lang="ts">
import { Binary, ScrollText, ShieldCheck } from '@lucide/vue';
import { useList, useRouteText } from '@renderer/api';
import {
  EmptyState,
  ListView,
  NewRowsButton,
  SegmentedControl,
  UiButton,
  UiCard,
  UiPage,
  type Column,
} from '@renderer/ui';
import type { Activity } from '@shared/api/jobs';
import DecodeDialog from './DecodeDialog.vue';
import EntryFacts from './EntryFacts.vue';
import JobDetail from './JobDetail.vue';
import JournalDialog from './JournalDialog.vue';
import { useActivity } from './use-activity';
import { STAGES, statusOf } from '@shared/job-words';

const SHOWN = { '': 'All', unfinished: 'Unfinished' };
const COLUMNS: Column<Activity>[] = [
  { key: 'what', label: 'What', grow: 1.8, text: ({ job, entry }) => job?.title ?? entry?.what },
  { key: 'state', label: 'State', width: 144, badge: ({ job }) => (job ? statusOf(job) : STAGES.signed) },
  { key: 'at', label: 'When', width: 168, time: ({ at }) => at, optional: true },
  {
    key: 'signer',
    label: 'Signed by',
    text: ({ job, entry }) => job?.signers.map(({ name }) => name).join(', ') ?? entry?.signerName,
    optional: true,
  },
];

const list = useList<{ show: 'unfinished' }>('job', ['show']);
const { rows, fresh } = useActivity(() => ({ search: list.search, unfinished: list.choices.show !== '' }));
const dialog = useRouteText('do');
const hash = useRouteText('hash');

const ENTRY = 'entry-';
const keyOf = ({ job, entry }: Activity): string => job?.id ?? `${ENTRY}${entry?.sequence}`;
const entryWith = (key: string) => rows.find((row) => keyOf(row) === key)?.entry;
</script>

<template>
  <UiPage
    title="Activity"
    description="Everything that was signed here, why, and how far it has got on the ledger."
    fill
  >
    <template #actions>
      <UiButton :icon="Binary" @click="dialog = 'decode'">Look up or decode…</UiButton>
      <UiButton :icon="ShieldCheck" @click="dialog = 'journal'">Check or save the journal…</UiButton>
    </template>
    <ListView label="Activity" noun="act" detail="wide" selects-first :list :columns="COLUMNS" :rows :key-of>
      <template #filters>
        <SegmentedControl v-model="list.choices.show" label="Show" :options="SHOWN" />
        <NewRowsButton :held="fresh" />
      </template>
      <template #empty>
        <EmptyState title="Nothing has been signed on this network" :icon="ScrollText">
          Each review that you approve becomes a job here, and resumes by itself after a restart.
          <template #actions>
            <UiButton to="/organisations/accredit" variant="primary">Accredit an organisation</UiButton>
          </template>
        </EmptyState>
      </template>
      <template #opened="{ id }">
        <JobDetail v-if="!id.startsWith(ENTRY)" :job-id="id" />
        <UiCard v-else title="Signature" role="region" aria-label="Signature">
          <EntryFacts :entry="entryWith(id)" />
        </UiCard>
      </template>
    </ListView>
    <DecodeDialog v-if="dialog === 'decode' || hash" :key="hash" :hash @close="dialog = hash = ''" />
    <JournalDialog v-if="dialog === 'journal'" @close="dialog = ''" />
  </UiPage>
</template>
