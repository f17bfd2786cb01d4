<script setup lang="ts">
import { useList, usePagedRows } from '@renderer/api';
import { EmptyState, ListView, UiCard, type Column } from '@renderer/ui';
import type { JournalEntry } from '@shared/api/jobs';

const COLUMNS: Column<JournalEntry & { by: string }>[] = [
  { key: 'by', label: 'Who', width: 100 },
  { key: 'signerName', label: 'As', width: 110 },
  { key: 'what', label: 'What', grow: 1 },
  { key: 'why', label: 'Why', grow: 1 },
  { key: 'at', label: 'When', width: 168, time: ({ at }) => at },
];

const list = useList('entry');
const rows = usePagedRows('office.journal', () => ({ search: list.search }));
</script>

<template>
  <UiCard title="The office's journal" description="What everybody has signed, as far as it has been shared.">
    <ListView label="Shared signatures" noun="signature" detail="below" :list :columns="COLUMNS" :rows>
      <template #empty><EmptyState title="Nothing has been shared yet" /></template>
    </ListView>
  </UiCard>
</template>
