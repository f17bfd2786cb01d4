<script setup lang="ts">
import { RefreshCw } from '@lucide/vue';
import { usePagedRows, useQuery } from '@renderer/api';
import { VERDICTS } from '@renderer/format/verdicts';
import {
  ActionStatus,
  ListView,
  NamedText,
  PlainText,
  QueryView,
  SaveButton,
  SegmentedControl,
  TimeText,
  UiButton,
  UiNotice,
  UiSkeleton,
  type Column,
} from '@renderer/ui';
import type { BatchRow } from '@shared/api/verify';
import { plural } from '@shared/text';
import { computed, useTemplateRef, watchPostEffect } from 'vue';
import HostConsent from './HostConsent.vue';
import ReportView from './ReportView.vue';
import { useBatch } from './use-batch';

const MOST_NAMED = 20;
const COLUMNS: Column<BatchRow>[] = [
  { key: 'verdict', label: 'Verdict', width: 136, badge: ({ verdict }) => VERDICTS[verdict] },
  { key: 'source', label: 'Source' },
  { key: 'issuer', label: 'Claims to be from', grow: 1.5, optional: true, party: ({ from }) => from },
  { key: 'summary', label: 'Reason', grow: 2.5 },
];

const batch = useBatch();
const { action, list } = batch;
// Another process may have changed them meanwhile.
void batch.reloadTrust();

const summary = computed(() => action.result?.summary);
const notice = computed(() => {
  if (!summary.value) return 'The batch did not finish';
  if (batch.hasTrustChanged) return 'The policy or a trusted list has changed, so the results no longer hold';
  return batch.isOutdated ? 'These results are from before you changed the settings' : undefined;
});
const remarks = computed(() => {
  const { unreadable = [], ignored = [] } = summary.value ?? {};

  return [
    { tone: 'warn' as const, what: 'gave no token', lines: unreadable.map(({ message }) => message) },
    { tone: 'info' as const, what: 'held more than tokens', lines: ignored },
  ].filter(({ lines }) => lines.length > 0);
});
const verdicts = computed(() =>
  (['', 'valid', 'invalid', 'undetermined'] as const).map((value) => {
    const count = (value ? summary.value?.counts[value] : summary.value?.total) ?? 0;
    return { value, label: `${value ? VERDICTS[value].word : 'All'} ${count.toLocaleString('en')}` };
  }),
);

const selection = computed(
  () => summary.value && { batch: summary.value.id, verdict: list.choices.verdict || undefined, text: list.search },
);
const rows = usePagedRows('verify.rows', () => selection.value);
const report = useQuery(
  'verify.report',
  () => (summary.value && list.selected ? { batch: summary.value.id, index: Number(list.selected) } : undefined),
  { live: false },
);

// A report would otherwise appear below the window's edge.
const results = useTemplateRef('results');
watchPostEffect(() => report.data && results.value?.scrollIntoView());
</script>

<template>
  <ActionStatus :action />
  <UiSkeleton v-if="action.pending && !action.progress" />
  <UiNotice v-if="!action.pending && notice" :title="notice">
    <template #actions><UiButton :icon="RefreshCw" @click="batch.run()">Verify again</UiButton></template>
  </UiNotice>
  <UiNotice
    v-for="{ tone, what, lines } in remarks"
    :key="what"
    :tone
    :title="`${plural(lines.length, 'file')} ${what}`"
    :text="lines.slice(0, MOST_NAMED)"
  >
    <p v-if="lines.length > MOST_NAMED">and {{ lines.length - MOST_NAMED }} more</p>
  </UiNotice>
  <div v-if="action.result && !batch.hasTrustChanged" ref="results" class="stack results">
    <ListView
      label="Results"
      noun="result"
      :list
      :columns="COLUMNS"
      :rows
      :key-of="({ index }) => String(index)"
      detail="below"
    >
      <template #filters>
        <SegmentedControl v-model="list.choices.verdict" label="Verdict" :options="verdicts" />
      </template>
      <template #export>
        <span class="muted">Verified <TimeText :time="action.result.startedAt" relative /></span>
        <UiButton v-if="!batch.isOutdated" :icon="RefreshCw" label="Verify again" @click="batch.run()" />
        <SaveButton :file="(call) => call('verify.export', selection!)">Export as CSV</SaveButton>
      </template>
      <template #summary="{ row }"><NamedText class="truncate" :text="row.summary" brief /></template>
      <template #opened>
        <QueryView v-slot="{ data }" :query="report">
          <h2><PlainText :text="data.source" /></h2>
          <ReportView :report="data">
            <HostConsent :report="data" :offline="batch.judgement.offline" @allow="batch.run" />
          </ReportView>
        </QueryView>
      </template>
    </ListView>
  </div>
</template>

<style scoped>
.results {
  scroll-margin-top: 16px;
}
/* The page must not shrink, and so scroll, between one report and the next. */
.results:has(.pane) {
  min-height: 100vh;
}
</style>
