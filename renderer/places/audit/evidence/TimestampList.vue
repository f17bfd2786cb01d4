<script setup lang="ts">
import { Stamp } from '@lucide/vue';
import { usePagedRows } from '@renderer/api';
import { shorten } from '@renderer/format/identifiers';
import { DataTable, EmptyState, ErrorNote, FilterField, TimeText, UiCard, type Column } from '@renderer/ui';
import type { Timestamp } from '@shared/timestamps';
import { ref, shallowRef, watch } from 'vue';
import TimestampFacts from './TimestampFacts.vue';

const KINDS = { snapshot: 'Snapshot', report: 'Audit report', journal: 'Journal' };

const nameOf = ({ fileName, anchor, note, hash }: Timestamp): string =>
  fileName ?? (anchor ? [KINDS[anchor], note].filter(Boolean).join(': ') : shorten(hash));

const COLUMNS: Column<Timestamp>[] = [
  { key: 'name', label: 'What', grow: 1.6, text: nameOf },
  { key: 'by', label: 'By', text: ({ by }) => by.name ?? shorten(by.did ?? by.address) },
  { key: 'at', label: 'When', width: 130 },
];

const { anchors } = defineProps<{ anchors?: boolean }>();
const search = ref('');
const rows = usePagedRows('timestamps.list', () => ({ search: search.value, anchors }));
const selected = shallowRef<Timestamp>();
watch(search, () => (selected.value = undefined));
</script>

<template>
  <div class="row between">
    <h2>{{ anchors ? 'Anchors' : 'Timestamps' }} in the mirror</h2>
    <FilterField v-model="search" label="Filter by name, sender or hash" maxlength="300" />
  </div>
  <ErrorNote :error="rows.error" :retry="rows.reload" />
  <div v-if="rows.ready" class="split">
    <DataTable
      :label="anchors ? 'Anchors' : 'Timestamps'"
      :columns="COLUMNS"
      :rows
      :max-rows="10"
      :is-selected="({ id }) => id === selected?.id"
      @select="selected = $event"
    >
      <template #at="{ row }"><TimeText class="muted truncate" :time="row.at" relative /></template>
      <template #empty>
        <EmptyState v-if="search" title="Nothing matches" />
        <EmptyState v-else title="None yet" :icon="Stamp"
          >What you write, check or sync is kept here, and can be read offline.</EmptyState
        >
      </template>
    </DataTable>
    <UiCard v-if="selected" role="region" aria-label="Timestamp"><TimestampFacts :timestamp="selected" /></UiCard>
  </div>
</template>
