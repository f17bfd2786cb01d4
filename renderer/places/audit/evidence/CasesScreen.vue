<script setup lang="ts">
import { FolderOpen, Plus, RefreshCw } from '@lucide/vue';
import { EmptyState, ErrorNote, ListView, UiButton, UiPage, type Column } from '@renderer/ui';
import type { CaseSummary } from '@shared/cases';
import { ref } from 'vue';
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
  { key: 'about', label: 'About', party: ({ about }) => about?.did },
  { key: 'creator', label: 'Opened by', party: ({ creator }) => creator },
  {
    key: 'when',
    label: 'When',
    width: 112,
    day: ({ opened }) => (opened.source === 'block' ? opened.at : undefined),
  },
  { key: 'eventCount', label: 'Events', width: 80, align: 'end' },
];

const { list, held, fresh, refresh, refreshes } = useMirroredList('cases.list', 'case');
const dialog = ref<'open' | 'allow'>();

function close(opened?: string): void {
  dialog.value = undefined;
  if (opened) list.selected = opened;
}
</script>

<template>
  <UiPage
    title="Case files"
    description="Public timelines that nobody can edit. Paste an id into the filter to open any other."
  >
    <template #actions>
      <UiButton variant="quiet" @click="dialog = 'allow'">Who may open…</UiButton>
      <UiButton :icon="RefreshCw" :busy="fresh.loading" @click="refresh">Refresh</UiButton>
      <UiButton variant="primary" :icon="Plus" @click="dialog = 'open'">Open a case file</UiButton>
    </template>
    <ErrorNote :error="fresh.error" />
    <ReachNotice :reach="fresh.data" />
    <ListView label="Case files" noun="case file" detail="below" :list :columns="COLUMNS" :rows="held">
      <template #empty>
        <EmptyState title="No case files" :icon="FolderOpen">
          You, and those whom you allow, add events to a case file.
        </EmptyState>
      </template>
      <template #opened="{ id }"><CasePane :id :key="refreshes" /></template>
    </ListView>
    <OpenCaseDialog v-if="dialog === 'open'" @close="close" />
    <AllowDialog v-if="dialog === 'allow'" @close="close" />
  </UiPage>
</template>
