<script setup lang="ts">
import { usePagedRows } from '@renderer/api';
import { DataTable, EmptyState, ErrorNote, FilterField, TimeText, UiCard, type Column } from '@renderer/ui';
import type { JournalEntry } from '@shared/api/jobs';
import { ref } from 'vue';

const COLUMNS: Column<JournalEntry & { by: string }>[] = [
  { key: 'by', label: 'Who', width: 100 },
  { key: 'signerName', label: 'As', width: 110 },
  { key: 'what', label: 'What', grow: 1 },
  { key: 'why', label: 'Why', grow: 1 },
  { key: 'at', label: 'When', width: 120 },
];

const search = ref('');
const rows = usePagedRows('office.journal', () => ({ search: search.value }));
</script>

<template>
  <UiCard title="The office's journal" description="What everybody has signed, as far as it has been shared.">
    <div class="stack">
      <FilterField v-model="search" label="Filter by signer or words" />
      <ErrorNote :error="rows.error" :retry="rows.reload" />
      <DataTable label="Shared signatures" :columns="COLUMNS" :rows :max-rows="10">
        <template #at="{ row }"><TimeText class="muted truncate" :time="row.at" relative /></template>
        <template #empty><EmptyState :title="search ? 'No entry matches' : 'Nothing has been shared yet'" /></template>
      </DataTable>
    </div>
  </UiCard>
</template>
