<script setup lang="ts">
import { ArrowUp } from '@lucide/vue';
import { useQuery, useRouteText } from '@renderer/api';
import { shorten } from '@renderer/format/identifiers';
import {
  DataTable,
  EmptyState,
  QueryView,
  SegmentedControl,
  StatusBadge,
  TimeText,
  UiButton,
  useHeldRows,
  type Column,
} from '@renderer/ui';
import { describeRequest, type IssuanceRequest, type IssuerService } from '@shared/issuance';
import { computed, ref, watch } from 'vue';
import RequestDetail from './RequestDetail.vue';
import { usePolling } from './use-polling';
import { REQUEST_STATES } from './words';

const MOST_SHOWN = 1000;
const SHOWS = [
  { value: 'waiting', label: 'Waiting' },
  { value: 'all', label: 'All' },
] as const;
const COLUMNS: Column<IssuanceRequest>[] = [
  { key: 'who', label: 'Who', text: ({ applicant }) => applicant.name ?? shorten(applicant.did) },
  { key: 'what', label: 'For', text: (request) => request.granted ?? describeRequest(request), grow: 2 },
  { key: 'proved', label: 'Proved' },
  { key: 'state', label: 'State', width: 124 },
  { key: 'createdAt', label: 'Asked', width: 112 },
];

defineProps<{ service: IssuerService }>();

const show = ref<'waiting' | 'all'>('waiting');
const requests = usePolling(
  useQuery('issuance.requests', () => ({ waiting: show.value === 'waiting', limit: MOST_SHOWN })),
);
const held = useHeldRows(
  () => requests.data?.items,
  ({ id }) => id,
);
watch(() => requests.data === undefined, held.showNew);

const chosen = useRouteText('request');
const selected = computed(() => held.rows.find(({ id }) => id === chosen.value));
// Beside the detail pane there is no room for what it repeats.
const columns = computed(() => COLUMNS.filter(({ key }) => !selected.value || !['proved', 'createdAt'].includes(key)));
</script>

<template>
  <div class="row">
    <SegmentedControl v-model="show" label="Show" :options="SHOWS" />
    <UiButton v-if="held.waiting > 0" :icon="ArrowUp" @click="held.showNew()">{{ held.waiting }} new</UiButton>
  </div>
  <QueryView v-slot="{ data }" :query="requests">
    <EmptyState v-if="data.total === 0" :title="show === 'all' ? 'No requests yet' : 'No request waits'">
      When a wallet asks the gateway for something that no offer covers, it waits here for your decision.
    </EmptyState>
    <div v-else class="split">
      <div class="stack tight">
        <DataTable
          label="Requests"
          :columns
          :rows="held.rows"
          :is-selected="({ id }) => id === chosen"
          @select="chosen = $event.id"
        >
          <template #state="{ row }">
            <StatusBadge :tone="REQUEST_STATES[row.state].tone">{{ REQUEST_STATES[row.state].word }}</StatusBadge>
          </template>
          <template #createdAt="{ row }"><TimeText :time="row.createdAt" relative /></template>
        </DataTable>
        <p v-if="data.total > data.items.length" class="muted small">
          The newest {{ data.items.length.toLocaleString('en') }} of {{ data.total.toLocaleString('en') }}.
        </p>
      </div>
      <RequestDetail v-if="selected" :key="selected.id" :request="selected" :service />
    </div>
  </QueryView>
</template>
