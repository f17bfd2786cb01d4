<script setup lang="ts">
import { Braces, Plus } from '@lucide/vue';
import { useList, useQuery } from '@renderer/api';
import { EmptyState, ListView, UiButton, UiNotice, UiPage, type Column } from '@renderer/ui';
import type { SchemaSummary } from '@shared/api/schemas';
import { ref } from 'vue';
import RegisterDialog from './RegisterDialog.vue';
import SchemaPane from './SchemaPane.vue';

const COLUMNS: Column<SchemaSummary>[] = [
  { key: 'title', label: 'Title', grow: 2, text: ({ title }) => title ?? 'Untitled' },
  { key: 'multibaseId', label: 'Id' },
];

// A public network holds hundreds, so they are not read again at each change in the workspace.
const schemas = useQuery('schemas.list', {}, { live: false });
const list = useList('id');
const isRegistering = ref(false);
const registrations = ref(0);

function closeDialog(registeredId?: string): void {
  isRegistering.value = false;
  if (!registeredId) return;
  list.reveal(registeredId);
  registrations.value++;
  void schemas.reload();
}
</script>

<template>
  <UiPage title="Schemas" description="What each type of credential may say, as the Schemas Registry holds it." fill>
    <template #actions>
      <UiButton variant="primary" :icon="Plus" @click="isRegistering = true">Register a schema</UiButton>
    </template>
    <UiNotice
      v-if="schemas.data?.offline"
      tone="neutral"
      title="The registry did not answer, so these are the mirror’s"
    />
    <ListView label="Schemas" noun="schema" :list :columns="COLUMNS" :rows="schemas" detail="wide">
      <template #empty><EmptyState title="The registry holds no schema" :icon="Braces" /></template>
      <template #opened="{ id }"><SchemaPane :id :key="registrations" /></template>
    </ListView>
    <RegisterDialog v-if="isRegistering" @close="closeDialog" />
  </UiPage>
</template>
