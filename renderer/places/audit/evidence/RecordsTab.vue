<script setup lang="ts">
import { Layers, Plus, RefreshCw } from '@lucide/vue';
import { call, useRouteText } from '@renderer/api';
import { shorten } from '@renderer/format/identifiers';
import { DataTable, EmptyState, ErrorNote, FilterField, QueryView, UiButton, type Column } from '@renderer/ui';
import type { RecordSummary } from '@shared/timestamps';
import { computed, ref, watch } from 'vue';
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

const { list, fresh, refresh, refreshes } = useMirroredList('timestamps.records');
const selected = useRouteText('record');
const text = ref('');
const isCreating = ref(false);

const rows = computed(() =>
  (list.data?.items ?? []).filter(({ id, title }) =>
    `${id} ${title ?? ''}`.toLowerCase().includes(text.value.trim().toLowerCase()),
  ),
);
watch(text, (typed) => /^(u[\w-]{43}|0x[\da-f]{64})$/i.test(typed.trim()) && (selected.value = typed.trim()));

/** A job knows a new record by the chain's id, and the list by REST's. */
async function close(created?: string): Promise<void> {
  isCreating.value = false;
  if (!created) return;
  const mirrored = await call('timestamps.record', { record: created, offline: true }).catch(() => undefined);
  selected.value = mirrored?.id ?? created;
}
</script>

<template>
  <div class="row">
    <FilterField v-model="text" label="Filter by title, or paste an id" />
    <span class="grow" />
    <UiButton :icon="RefreshCw" :busy="fresh.loading" @click="refresh">Refresh</UiButton>
    <UiButton variant="primary" :icon="Plus" @click="isCreating = true">Start a record</UiButton>
  </div>
  <ErrorNote :error="fresh.error" />
  <ReachNotice :reach="fresh.data" />
  <QueryView :query="list">
    <DataTable
      label="Records"
      :columns="COLUMNS"
      :rows
      :max-rows="6"
      :is-selected="({ id }) => id === selected"
      @select="selected = $event.id"
    >
      <template #empty>
        <EmptyState v-if="text" title="No mirrored record matches" />
        <EmptyState v-else title="No records" :icon="Layers"
          >A record keeps the versions of a document together. Its owners can add more.</EmptyState
        >
      </template>
    </DataTable>
  </QueryView>
  <RecordPane v-if="selected" :id="selected" :key="`${selected} ${refreshes}`" />
  <RecordDialog v-if="isCreating" :edit="{ change: 'create' }" @close="close" />
</template>
