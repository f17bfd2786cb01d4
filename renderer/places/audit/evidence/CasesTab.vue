<script setup lang="ts">
import { FolderOpen, Plus, RefreshCw } from '@lucide/vue';
import { useRouteText } from '@renderer/api';
import {
  DataTable,
  DidText,
  EmptyState,
  ErrorNote,
  FilterField,
  QueryView,
  TimeText,
  UiButton,
  type Column,
} from '@renderer/ui';
import type { CaseSummary } from '@shared/cases';
import { computed, ref, watch } from 'vue';
import AllowDialog from './AllowDialog.vue';
import CasePane from './CasePane.vue';
import OpenCaseDialog from './OpenCaseDialog.vue';
import ReachNotice from './ReachNotice.vue';
import { useMirroredList } from './use-mirrored-list';

const COLUMNS: Column<CaseSummary>[] = [
  {
    key: 'title',
    label: 'Title',
    grow: 2,
    text: ({ title, missingSince }) => (missingSince ? `Removed: ${title}` : title),
  },
  { key: 'creator', label: 'Opened by', grow: 2 },
  { key: 'opened', label: 'When', width: 130 },
  { key: 'eventCount', label: 'Events', width: 80, align: 'end' },
];

const { list, fresh, refresh, refreshes } = useMirroredList('cases.list');
const selected = useRouteText('case');
const text = ref(useRouteText('about').value);
const isOpening = ref(false);
const isAllowing = ref(false);

const rows = computed(() =>
  (list.data?.items ?? []).filter(({ id, title, creator, about }) =>
    [id, title, creator, about?.did].join(' ').toLowerCase().includes(text.value.trim().toLowerCase()),
  ),
);
watch(text, (typed) => /^0x[\da-f]{64}$/i.test(typed.trim()) && (selected.value = typed.trim().toLowerCase()));

function close(opened?: string): void {
  isOpening.value = false;
  if (opened) selected.value = opened;
}
</script>

<template>
  <div class="row">
    <FilterField v-model="text" label="Filter by title or DID, or paste an id" />
    <span class="grow" />
    <UiButton variant="quiet" @click="isAllowing = true">Who may open…</UiButton>
    <UiButton :icon="RefreshCw" :busy="fresh.loading" @click="refresh">Refresh</UiButton>
    <UiButton variant="primary" :icon="Plus" @click="isOpening = true">Open a case file</UiButton>
  </div>
  <ErrorNote :error="fresh.error" />
  <ReachNotice :reach="fresh.data" />
  <QueryView :query="list">
    <DataTable
      label="Case files"
      :columns="COLUMNS"
      :rows
      :max-rows="6"
      :is-selected="({ id }) => id === selected"
      @select="selected = $event.id"
    >
      <template #creator="{ row }"><DidText :did="row.creator" short /></template>
      <template #opened="{ row }"
        ><TimeText class="muted truncate" :time="row.opened.source === 'block' ? row.opened.at : undefined" relative
      /></template>
      <template #empty>
        <EmptyState v-if="text" title="No mirrored case file matches" />
        <EmptyState v-else title="No case files" :icon="FolderOpen"
          >A case file is a public timeline that you and those you allow can add to, and nobody can edit.</EmptyState
        >
      </template>
    </DataTable>
  </QueryView>
  <CasePane v-if="selected" :id="selected" :key="`${selected} ${refreshes}`" />
  <OpenCaseDialog v-if="isOpening" @close="close" />
  <AllowDialog v-if="isAllowing" @close="isAllowing = false" />
</template>
