<script setup lang="ts">
import { BookUser } from '@lucide/vue';
import { usePagedRows, useRouteText } from '@renderer/api';
import {
  DataTable,
  EmptyState,
  ErrorNote,
  FilterField,
  NameTags,
  PlainText,
  SaveButton,
  UiButton,
  UiSkeleton,
  type Column,
} from '@renderer/ui';
import { contactText, type DirectoryRow } from '@shared/directory';
import { ref } from 'vue';
import EntryDialog from './EntryDialog.vue';
import EntryPane from './EntryPane.vue';

const COLUMNS: Column<DirectoryRow>[] = [
  { key: 'name', label: 'Organisation', grow: 1.5 },
  { key: 'identifiers', label: 'Register number', text: ({ identifiers }) => identifiers.join(', ') },
  { key: 'contact', label: 'Contact', text: contactText },
  { key: 'did', label: 'DID', width: 90, text: ({ did }) => (did ? `…${did.slice(-6)}` : 'Awaited') },
];

const text = ref('');
const selected = useRouteText('entry');
const isAdding = ref(false);
const rows = usePagedRows('directory.list', () => ({ text: text.value }));
</script>

<template>
  <div class="row between">
    <FilterField v-model="text" label="Filter the directory" />
    <div class="row">
      <UiButton @click="isAdding = true">Add an entry…</UiButton>
      <SaveButton :file="(call) => call('directory.export', { text })">Export as CSV</SaveButton>
    </div>
  </div>
  <ErrorNote :error="rows.error" :retry="rows.reload" />
  <UiSkeleton v-if="!rows.ready && !rows.error" />
  <div v-else class="split">
    <EmptyState v-if="rows.total === 0" :title="text ? 'Nothing matches' : 'The directory is empty'" :icon="BookUser">
      It keeps contacts, notes and former names in this workspace. Open your spreadsheet as a chain file to fill it.
    </EmptyState>
    <DataTable
      v-else
      label="Directory"
      :columns="COLUMNS"
      :rows
      :is-selected="({ id }) => id === selected"
      @select="selected = $event.id"
    >
      <template #name="{ row }">
        <PlainText class="truncate" :text="row.name ?? ''" />
        <NameTags v-if="row.did" :named="{ ...row, did: row.did }" />
      </template>
    </DataTable>
    <EntryPane v-if="selected" :id="selected" :key="selected" @removed="selected = ''" />
  </div>
  <EntryDialog v-if="isAdding" @close="isAdding = false" />
</template>
