<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { useQuery } from '@renderer/api';
import { DataTable, QueryView, UiButton, UiPage, type Column } from '@renderer/ui';
import type { HashAlgorithm } from '@shared/timestamps';
import { ref, shallowRef } from 'vue';
import AlgorithmDialog from './AlgorithmDialog.vue';
import ReachNotice from './ReachNotice.vue';

const COLUMNS: Column<HashAlgorithm>[] = [
  { key: 'id', label: 'Id', width: 50, align: 'end' },
  { key: 'ianaName', label: 'Name' },
  { key: 'multihash', label: 'Multihash' },
  { key: 'bits', label: 'Bits', width: 70, align: 'end' },
  { key: 'oid', label: 'OID', grow: 1.6 },
  {
    key: 'active',
    label: 'Status',
    width: 110,
    badge: ({ active }) => (active ? { word: 'Active', tone: 'good' } : { word: 'Revoked', tone: 'neutral' }),
  },
];

const algorithms = useQuery('timestamps.algorithms', {}, { live: false });
const selected = shallowRef<HashAlgorithm>();
const dialog = ref<'add' | 'change'>();

function close(): void {
  dialog.value = selected.value = undefined;
  void algorithms.reload();
}
</script>

<template>
  <UiPage
    title="Hash algorithms"
    description="What this network takes timestamps in. The Support Office keeps the table."
  >
    <template #actions>
      <UiButton :disabled="!selected" @click="dialog = 'change'">Change…</UiButton>
      <UiButton :icon="Plus" @click="dialog = 'add'">Add an algorithm</UiButton>
    </template>
    <QueryView v-slot="{ data }" :query="algorithms">
      <ReachNotice :reach="data" />
      <DataTable
        label="Hash algorithms"
        :columns="COLUMNS"
        :rows="data.items"
        :is-selected="({ id }) => id === selected?.id"
        @select="selected = $event"
      />
    </QueryView>
    <AlgorithmDialog v-if="dialog" :held="dialog === 'change' ? selected : undefined" @close="close" />
  </UiPage>
</template>
