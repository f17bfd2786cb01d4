<script setup lang="ts">
import { History } from '@lucide/vue';
import { usePagedRows } from '@renderer/api';
import { organisationPath } from '@renderer/format/identifiers';
import { useViewpoint } from '@renderer/stores/viewpoint';
import {
  DataTable,
  DidText,
  EmptyState,
  ErrorNote,
  IdText,
  PlainText,
  TextField,
  TimeText,
  UiSkeleton,
  type Column,
} from '@renderer/ui';
import type { HistoryEvent } from '@shared/register';
import { revealInvisible } from '@shared/text';
import { ref } from 'vue';
import { useRouter } from 'vue-router';

const COLUMNS: Column<HistoryEvent>[] = [
  { key: 'time', label: 'Time', width: 190 },
  { key: 'subject', label: 'Organisation' },
  { key: 'message', label: 'What happened', grow: 2.2 },
  { key: 'actor', label: 'Sent by' },
  { key: 'transaction', label: 'Transaction', width: 160 },
];

const router = useRouter();
const viewpoint = useViewpoint();
const [from, to] = [ref(''), ref('')];
const timeOn = (day: string, time: string): string | undefined => (day ? `${day}T${time}Z` : undefined);
const rows = usePagedRows('audit.history', () => ({
  ...viewpoint.input,
  from: timeOn(from.value, '00:00:00'),
  to: timeOn(to.value, '23:59:59.999'),
}));
</script>

<template>
  <div class="row no-print">
    <TextField v-model="from" label="First day (UTC)" type="date" min="1970-01-01" max="9999-12-31" />
    <TextField v-model="to" label="Last day (UTC)" type="date" min="1970-01-01" max="9999-12-31" />
  </div>
  <ErrorNote :error="rows.error" :retry="rows.reload" />
  <DataTable
    v-if="rows.ready"
    label="History"
    fill
    :columns="COLUMNS"
    :rows
    @open="$event.subject && router.push(organisationPath($event.subject.did))"
  >
    <template #time="{ row }"><TimeText :time="row.time" /></template>
    <template #subject="{ row }"><DidText v-if="row.subject" :did="row.subject.did" short /></template>
    <template #message="{ row }"
      ><PlainText class="truncate" :title="revealInvisible(row.message)" :text="row.message"
    /></template>
    <template #actor="{ row }">
      <DidText v-if="row.actor" :did="row.actor.did" short />
      <IdText v-else-if="row.sender" :value="row.sender" short what="account" />
    </template>
    <template #transaction="{ row }">
      <IdText v-if="row.transaction" :value="row.transaction" short what="transaction" />
      <span v-else class="muted">No log: first seen then</span>
    </template>
    <template #empty>
      <EmptyState :title="from || to ? 'No event is held for those days' : 'No event is held'" :icon="History"
        >A sync reads the ledger's logs, where the network serves them.</EmptyState
      >
    </template>
  </DataTable>
  <UiSkeleton v-else-if="!rows.error" />
</template>
