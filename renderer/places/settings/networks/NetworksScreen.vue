<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { useQuery } from '@renderer/api';
import { kindOf } from '@renderer/format/networks';
import { DataTable, PlainText, QueryView, UiButton, UiPage, UiTag, type Column } from '@renderer/ui';
import type { ListedNetwork } from '@shared/api/networks';
import { computed, ref } from 'vue';
import AddNetworkDialog from './AddNetworkDialog.vue';
import NetworkDetail from './NetworkDetail.vue';
import NetworkPins from './NetworkPins.vue';

const COLUMNS: Column<ListedNetwork>[] = [
  { key: 'name', label: 'Name', grow: 1.3 },
  { key: 'kind', label: 'Kind', grow: 1.5, text: kindOf },
];

const networks = useQuery('networks.list', {});
const chosen = ref<string>();
const isAdding = ref(false);
const selected = computed(
  () => networks.data?.find(({ name }) => name === chosen.value) ?? networks.data?.find(({ inUse }) => inUse),
);
</script>

<template>
  <UiPage title="Networks" description="Each network has its own identities, jobs, journal and mirror.">
    <template #actions><UiButton :icon="Plus" @click="isAdding = true">Add a network</UiButton></template>
    <QueryView v-slot="{ data }" :query="networks">
      <div class="split detail-first">
        <DataTable
          label="Networks"
          :columns="COLUMNS"
          :rows="data"
          :is-selected="({ name }) => name === selected?.name"
          @select="chosen = $event.name"
        >
          <template #name="{ row }">
            <PlainText class="truncate" :text="row.name" /><UiTag v-if="row.inUse">in use</UiTag>
          </template>
        </DataTable>
        <div v-if="selected" :key="selected.name" class="stack">
          <NetworkDetail :network="selected" />
          <NetworkPins v-if="selected.inUse" :fixed="selected.kind === 'sandbox'" />
        </div>
      </div>
    </QueryView>
    <AddNetworkDialog v-if="isAdding" @added="chosen = $event" @close="isAdding = false" />
  </UiPage>
</template>

<style scoped>
@container page (width >= 860px) {
  .detail-first {
    grid-template-columns: minmax(0, 2fr) minmax(0, 3fr);
  }
}
</style>
