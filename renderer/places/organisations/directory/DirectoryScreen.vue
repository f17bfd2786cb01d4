<script setup lang="ts">
import { BookUser, Plus } from '@lucide/vue';
import { useList, usePagedRows } from '@renderer/api';
import { EmptyState, ListView, SaveButton, UiButton, UiPage, type Column } from '@renderer/ui';
import { contactText, type DirectoryRow } from '@shared/directory';
import { ref } from 'vue';
import EntryDialog from './EntryDialog.vue';
import EntryPane from './EntryPane.vue';

const COLUMNS: Column<DirectoryRow>[] = [
  {
    key: 'name',
    label: 'Organisation',
    grow: 1.5,
    party: (row) => (row.did ? { ...row, did: row.did } : undefined),
    text: ({ name }) => `${name} (awaits its DID)`,
  },
  { key: 'identifiers', label: 'Register number', text: ({ identifiers }) => identifiers.join(', ') },
  { key: 'contact', label: 'Contact', grow: 1.5, text: contactText },
];

const list = useList('entry');
const rows = usePagedRows('directory.list', () => ({ text: list.search }));
const isAdding = ref(false);
</script>

<template>
  <UiPage title="Directory" description="Contacts, notes and former names. They stay in this workspace." fill>
    <template #actions><UiButton :icon="Plus" @click="isAdding = true">Add an entry…</UiButton></template>
    <ListView label="Directory" :noun="['entry', 'entries']" :list :columns="COLUMNS" :rows>
      <template #export>
        <SaveButton :file="(call) => call('directory.export', { text: list.search })">Export as CSV</SaveButton>
      </template>
      <template #empty>
        <EmptyState title="The directory is empty" :icon="BookUser">
          Open your spreadsheet as a chain file to fill it.
          <template #actions><UiButton to="/organisations/file">Open a chain file</UiButton></template>
        </EmptyState>
      </template>
      <template #opened="{ id }"><EntryPane :id @removed="list.selected = ''" /></template>
    </ListView>
    <EntryDialog v-if="isAdding" @close="isAdding = false" />
  </UiPage>
</template>
