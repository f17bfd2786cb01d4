<script setup lang="ts">
import { Plus, SearchX } from '@lucide/vue';
import { useQuery, useRouteText } from '@renderer/api';
import { shorten } from '@renderer/format/identifiers';
import { DataTable, EmptyState, FilterField, QueryView, UiButton, UiNotice, UiPage, type Column } from '@renderer/ui';
import type { SchemaSummary } from '@shared/api/schemas';
import { computed, ref } from 'vue';
import RegisterDialog from './RegisterDialog.vue';
import SchemaPane from './SchemaPane.vue';

const COLUMNS: Column<SchemaSummary>[] = [
  { key: 'title', label: 'Title', grow: 2, text: ({ title }) => title ?? 'Untitled' },
  { key: 'id', label: 'Id', width: 170 },
];

// A public network holds hundreds, so they are not read again at each change in the workspace.
const schemas = useQuery('schemas.list', {}, { live: false });
const selected = useRouteText('id');
const text = ref('');
const isRegistering = ref(false);
const registrations = ref(0);

const rows = computed(() => {
  const wanted = text.value.trim().toLowerCase();
  return (schemas.data?.items ?? []).filter((schema) => Object.values(schema).join(' ').toLowerCase().includes(wanted));
});

function closeDialog(registeredId?: string): void {
  isRegistering.value = false;
  if (!registeredId) return;
  selected.value = registeredId;
  registrations.value++;
  void schemas.reload();
}
</script>

<template>
  <UiPage title="Schemas" description="What each type of credential may say, as the Schemas Registry holds it.">
    <template #actions
      ><UiButton variant="primary" :icon="Plus" @click="isRegistering = true">Register a schema</UiButton></template
    >
    <QueryView v-slot="{ data }" :query="schemas">
      <UiNotice v-if="data.offline" tone="neutral" title="The registry did not answer"
        >These are the mirror’s.</UiNotice
      >
      <div class="row"><FilterField v-model="text" label="Filter by title or id" /></div>
      <div class="columns">
        <DataTable
          label="Schemas"
          :columns="COLUMNS"
          :rows
          :max-rows="18"
          :is-selected="({ id }) => id === selected"
          @select="selected = $event.id"
        >
          <template #id="{ row }"
            ><span class="mono truncate muted">{{ shorten(row.multibaseId) }}</span></template
          >
          <template #empty
            ><EmptyState :title="text ? 'No schema matches' : 'The registry holds no schema'" :icon="SearchX"
          /></template>
        </DataTable>
        <SchemaPane v-if="selected" :id="selected" :key="`${selected} ${registrations}`" />
      </div>
    </QueryView>
    <RegisterDialog v-if="isRegistering" @close="closeDialog" />
  </UiPage>
</template>
