<script setup lang="ts">
import { History } from '@lucide/vue';
import { useAction, useList, usePagedRows, useQuery, useRouteText, type PagedRows } from '@renderer/api';
import { organisationPath, shorten } from '@renderer/format/identifiers';
import { useMirror } from '@renderer/stores/mirror';
import { useViewpoint } from '@renderer/stores/viewpoint';
import {
  ActionStatus,
  EmptyState,
  ListView,
  MomentField,
  NamedText,
  OpenFileButton,
  PlainText,
  SegmentedControl,
  UiButton,
  UiCard,
  UiNotice,
  UiPage,
  type Column,
} from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { HistoryEvent } from '@shared/register';
import type { Change } from '@shared/registry';
import { inWords } from '@shared/text';
import { computed } from 'vue';

type Row = Omit<Change, 'kind'> & { kind: string } & Partial<
    Pick<HistoryEvent, 'time' | 'actor' | 'sender' | 'transaction'>
  >;

const MODES = { '': 'Every event', net: 'Net difference' };
const DIFFERENCE: Column<Row>[] = [
  { key: 'subject', label: 'Organisation', grow: 1.2, party: ({ subject }) => subject },
  { key: 'kind', label: 'Change', width: 130, text: ({ kind }) => inWords(kind) },
  { key: 'message', label: 'What happened', grow: 3 },
];
const EVENT: Column<Row>[] = [
  { key: 'time', label: 'Time', width: 168, time: ({ time }) => time },
  ...DIFFERENCE,
  {
    key: 'actor',
    label: 'Sent by',
    party: ({ actor }) => actor,
    text: ({ sender }) => sender ?? 'No log: first seen then',
    optional: true,
  },
  { key: 'transaction', label: 'Transaction', width: 140, optional: true },
];

const viewpoint = useViewpoint();
const { status } = useMirror();
const list = useList('row');
const [from, to, mode] = [useRouteText('from'), useRouteText('to'), useRouteText('mode')];

const earlier = useAction((call, file: FileHandle) => call('audit.openSnapshot', { file }));
const sides = computed(() => {
  if (mode.value !== 'net' || !status.data) return undefined;
  const { snapshot, at } = viewpoint.input;
  const start = earlier.result ? { snapshot: earlier.result.id } : { snapshot, at: status.data.historyFrom };
  return { from: { ...start, ...(from.value && { at: from.value }) }, to: { snapshot, at: to.value || at } };
});
const comparison = useQuery('registry.compare', () => sides.value && { ...sides.value, limit: 1 });
// The first answer makes the comparison, and the pages are cut from it.
const differences = usePagedRows(
  'registry.compare',
  () => comparison.data && sides.value && { ...sides.value, text: list.search },
);
const events = usePagedRows('audit.history', () =>
  mode.value === 'net'
    ? undefined
    : { ...viewpoint.input, from: from.value || undefined, to: to.value || undefined, text: list.search },
);
const rows = computed(() => {
  const { error, reload } = comparison;
  return error ? { data: undefined, error, reload } : ((sides.value ? differences : events) as PagedRows<Row>);
});
</script>

<template>
  <UiPage title="Changes" description="What happened in the registry between two dates, and who did it." fill>
    <UiCard class="no-print">
      <div class="columns">
        <MomentField
          v-model="from"
          legend="From"
          :empty="earlier.result && sides ? 'as the snapshot was made' : 'the start of history'"
          is-start
        />
        <MomentField v-model="to" legend="To" empty="the latest state" />
      </div>
      <div class="row">
        <SegmentedControl v-model="mode" label="Show" :options="MODES" />
        <template v-if="sides && earlier.result">
          <PlainText class="grow muted" :text="`From ${earlier.result.fileName}. ${earlier.result.provenance}`" />
          <UiButton @click="earlier.reset()">Remove the snapshot</UiButton>
        </template>
        <OpenFileButton v-else-if="sides" label="Compare with an earlier snapshot" :action="earlier" />
      </div>
      <ActionStatus :action="earlier" />
    </UiCard>
    <UiNotice
      v-if="comparison.data?.caveats.length"
      tone="warn"
      title="What limits this comparison"
      :text="comparison.data.caveats"
    />
    <ListView
      label="Changes"
      noun="change"
      :list
      :columns="sides ? DIFFERENCE : EVENT"
      :rows
      @open="$event.subject && $router.push(organisationPath($event.subject.did))"
    >
      <template #message="{ row }"><NamedText class="truncate" :text="row.message" brief /></template>
      <template #transaction="{ row: { transaction } }">
        <span v-if="transaction" class="mono muted truncate" :title="transaction">{{ shorten(transaction) }}</span>
      </template>
      <template #empty>
        <EmptyState
          :title="sides ? 'Nothing differs between the two' : 'No event is held for that time'"
          :icon="History"
        >
          A sync reads the ledger’s logs. Where a network serves none, history starts with the first sync.
        </EmptyState>
      </template>
    </ListView>
  </UiPage>
</template>
