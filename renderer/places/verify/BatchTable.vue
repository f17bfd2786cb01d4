<script setup lang="ts">
import { usePagedRows, useQuery } from '@renderer/api';
import { VERDICTS } from '@renderer/format/verdicts';
import {
  DataTable,
  DidText,
  EmptyState,
  ErrorNote,
  FilterField,
  PlainText,
  QueryView,
  SaveButton,
  SegmentedControl,
  StatusBadge,
  type Column,
} from '@renderer/ui';
import type { BatchRow, BatchSummary } from '@shared/api/verify';
import { refDebounced } from '@vueuse/core';
import { storeToRefs } from 'pinia';
import { computed, useTemplateRef, watch } from 'vue';
import HostConsent from './HostConsent.vue';
import ReportView from './ReportView.vue';
import { useBatch } from './use-batch';

const COLUMNS: Column<BatchRow>[] = [
  { key: 'verdict', label: 'Verdict', width: 136 },
  { key: 'source', label: 'Source', grow: 1 },
  { key: 'issuer', label: 'Claims to be from', width: 272 },
  { key: 'summary', label: 'Reason', grow: 2.5 },
];

const props = defineProps<{ summary: BatchSummary }>();

const batch = useBatch();
const { verdict, text, selected: index } = storeToRefs(batch);
const settledText = refDebounced(text, 100);
const selection = computed(() => ({
  batch: props.summary.id,
  verdict: verdict.value === 'all' ? undefined : verdict.value,
  text: settledText.value.trim() || undefined,
}));
const choices = computed(() => [
  { value: 'all' as const, label: `All ${props.summary.total.toLocaleString('en')}` },
  ...(['valid', 'invalid', 'undetermined'] as const).map((value) => ({
    value,
    label: `${VERDICTS[value].word} ${props.summary.counts[value].toLocaleString('en')}`,
  })),
]);

const rows = usePagedRows('verify.rows', () => selection.value);
const report = useQuery(
  'verify.report',
  () => (index.value === undefined ? undefined : { batch: props.summary.id, index: index.value }),
  { live: false, keepPrevious: true },
);

// The first report would otherwise appear below the window's edge.
const controls = useTemplateRef('controls');
watch(
  () => report.data,
  () => controls.value?.scrollIntoView(),
  { once: true, flush: 'post' },
);
</script>

<template>
  <div ref="controls" class="row controls">
    <SegmentedControl v-model="verdict" label="Verdict" :options="choices" />
    <FilterField v-model="text" label="Filter the results" />
    <span class="grow" />
    <slot />
    <SaveButton :file="(call) => call('verify.export', selection)">Export CSV</SaveButton>
  </div>
  <ErrorNote :error="rows.error" :retry="rows.reload" />
  <DataTable
    v-if="rows.ready"
    label="Results"
    :columns="COLUMNS"
    :rows
    :max-rows="8"
    :is-selected="(row) => row.index === index"
    @select="index = $event.index"
  >
    <template #verdict="{ row }">
      <StatusBadge :tone="VERDICTS[row.verdict].tone">{{ VERDICTS[row.verdict].word }}</StatusBadge>
    </template>
    <template #issuer="{ row }"><DidText v-if="row.issuer" :did="row.issuer" short /></template>
    <template #empty><EmptyState title="No result matches" /></template>
  </DataTable>
  <QueryView v-slot="{ data }" :query="report">
    <h2 v-if="!report.error"><PlainText :text="data.source" /></h2>
    <ReportView v-if="!report.error" :key="data.source" :report="data">
      <HostConsent :report="data" :offline="batch.judgement.offline" @allow="batch.run" />
    </ReportView>
  </QueryView>
</template>

<style scoped>
.controls {
  scroll-margin-top: 16px;
}
</style>
