<script setup lang="ts">
import { UsersRound } from '@lucide/vue';
import { useAction, useQuery, useRouteText } from '@renderer/api';
import { ActionStatus, DataTable, EmptyState, OpenFileButton, QueryView, UiButton, type Column } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { ProposalSummary } from '@shared/approvals';
import { computed } from 'vue';
import ProposalBadge from './ProposalBadge.vue';
import ProposalPane from './ProposalPane.vue';

const COLUMNS: Column<ProposalSummary>[] = [
  { key: 'title', label: 'Proposal', grow: 1.6 },
  { key: 'state', label: 'State', width: 190 },
];

const list = useQuery('approvals.list', {});
const chosen = useRouteText('proposal');
const selected = computed(
  () => list.data?.find(({ id, digest }) => [id, digest].includes(chosen.value)) ?? list.data?.[0],
);

const take = useAction(async (call, source: FileHandle) => {
  chosen.value = (await call('approvals.take', { source })).digest;
});
</script>

<template>
  <div class="stack">
    <div class="row">
      <OpenFileButton label="Open a proposal" :busy="take.pending" @file="take.run" />
      <span class="muted">One that you are asked to approve, or your own as it came back.</span>
    </div>
    <ActionStatus :action="take" />
    <QueryView v-slot="{ data }" :query="list">
      <EmptyState v-if="data.length === 0" title="No proposal yet" :icon="UsersRound">
        Once an identity has a team and a rule, its reviews offer to propose in place of signing.
        <template #actions><UiButton to="/settings/team">Set up a team</UiButton></template>
      </EmptyState>
      <template v-else>
        <DataTable
          label="Proposals"
          :columns="COLUMNS"
          :rows="data"
          :max-rows="6"
          :is-selected="({ digest }) => digest === selected?.digest"
          @select="chosen = $event.digest"
        >
          <template #state="{ row }"><ProposalBadge :proposal="row" /></template>
        </DataTable>
        <ProposalPane v-if="selected" :key="selected.digest" :proposal="selected" />
      </template>
    </QueryView>
  </div>
</template>
