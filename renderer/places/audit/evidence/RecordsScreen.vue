<script setup lang="ts">
import { Layers, Plus, RefreshCw } from '@lucide/vue';
import { call } from '@renderer/api';
import { shorten } from '@renderer/format/identifiers';
import { EmptyState, ErrorNote, ListView, UiButton, UiPage, type Column } from '@renderer/ui';
import type { RecordSummary } from '@shared/timestamps';
import { ref } from 'vue';
import ReachNotice from './ReachNotice.vue';
import RecordDialog from './RecordDialog.vue';
import RecordPane from './RecordPane.vue';
import { useMirroredList } from './use-mirrored-list';

const COLUMNS: Column<RecordSummary>[] = [
  { key: 'title', label: 'Title', grow: 2, text: ({ title, id }) => title ?? shorten(id) },
  {
    key: 'owners',
    label: 'Owners',
    grow: 2,
    text: ({ owners }) => owners.map(({ name, did, address }) => name ?? shorten(did ?? address)).join(', '),
  },
  { key: 'versionCount', label: 'Versions', width: 90, align: 'end' },
];

const { list, held, fresh, refresh, refreshes } = useMirroredList('timestamps.records', 'record');
const isCreating = ref(false);

/** A job knows a new record by the chain's id, and the list by REST's. */
async function close(created?: string): Promise<void> {
  isCreating.value = false;
  if (!created) return;
  const mirrored = await call('timestamps.record', { record: created, offline: true }).catch(() => undefined);
  list.selected = mirrored?.id ?? created;
}
</script>

<template>
  <UiPage
    title="Records"
    description="The timestamped versions of a document. Paste an id into the filter to open any other."
  >
    <template #actions>
      <UiButton :icon="RefreshCw" :busy="fresh.loading" @click="refresh">Refresh</UiButton>
      <UiButton variant="primary" :icon="Plus" @click="isCreating = true">Start a record</UiButton>
    </template>
    <ErrorNote :error="fresh.error" />
    <ReachNotice :reach="fresh.data" />
    <ListView label="Records" noun="record" detail="below" :list :columns="COLUMNS" :rows="held">
      <template #empty>
        <EmptyState title="No records" :icon="Layers">
          A record keeps the versions of a document together. Its owners can add more.
        </EmptyState>
      </template>
      <template #opened="{ id }"><RecordPane :id :key="refreshes" /></template>
    </ListView>
    <RecordDialog v-if="isCreating" :edit="{ change: 'create' }" @close="close" />
  </UiPage>
</template>
