<script setup lang="ts">
import { useList, useNewestRows } from '@renderer/api';
import { EmptyState, ListView, NewRowsButton, SegmentedControl, UiPage, useHeldRows, type Column } from '@renderer/ui';
import { describeRequest, type IssuanceRequest } from '@shared/issuance';
import GatewayLine from '../../gateway/GatewayLine.vue';
import RequestDetail from './RequestDetail.vue';
import { REQUEST_STATES } from './words';

const SHOWS = { '': 'Waiting', all: 'All' };
const COLUMNS: Column<IssuanceRequest>[] = [
  { key: 'who', label: 'Who', party: ({ applicant }) => applicant },
  { key: 'what', label: 'For', grow: 2, text: (request) => request.granted ?? describeRequest(request) },
  { key: 'state', label: 'State', width: 124, badge: ({ state }) => REQUEST_STATES[state] },
  { key: 'asked', label: 'Asked', width: 176, optional: true, time: ({ createdAt }) => createdAt },
  { key: 'proved', label: 'Proved', optional: true },
];

const list = useList<{ show: 'all' }>('request', ['show']);
const requests = useNewestRows('issuance.requests', () => ({ waiting: !list.choices.show }), list, { pollMs: 3000 });
const held = useHeldRows(requests);
</script>

<template>
  <UiPage
    title="Requests"
    description="Nobody gains trust by asking: an offer of yours covers a request, or you decide it here."
    fill
  >
    <template #subtitle><GatewayLine /></template>
    <ListView label="Requests" noun="request" :list :columns="COLUMNS" :rows="held">
      <template #filters>
        <SegmentedControl v-model="list.choices.show" label="Show" :options="SHOWS" />
        <NewRowsButton :held />
      </template>
      <template #empty>
        <EmptyState title="No request waits">
          When a wallet asks the gateway for something that no offer covers, it waits here for your decision.
        </EmptyState>
      </template>
      <template #detail="{ row }"><RequestDetail :request="row" /></template>
    </ListView>
  </UiPage>
</template>
