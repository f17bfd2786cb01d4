<script setup lang="ts">
import { RefreshCw, Send } from '@lucide/vue';
import { useAction, usePagedRows, useRouteText } from '@renderer/api';
import {
  ActionStatus,
  DataTable,
  EmptyState,
  ErrorNote,
  StatusBadge,
  UiButton,
  UiSkeleton,
  type Column,
} from '@renderer/ui';
import { ROLE_NAMES, type Invitation } from '@shared/chain';
import { nameOf, typesOf } from '@shared/chain-words';
import InvitationPanel from './InvitationPanel.vue';
import { stageOf, TURNS } from './stages';

const COLUMNS: Column<Invitation>[] = [
  { key: 'name', label: 'Organisation', grow: 1.2, text: nameOf },
  { key: 'role', label: 'As', text: ({ role, scope }) => [ROLE_NAMES[role], ...typesOf(scope)].join(', '), grow: 1.4 },
  { key: 'stage', label: 'Stage', width: 150 },
  { key: 'turn', label: 'Turn', width: 70, text: ({ turn }) => TURNS[turn] },
];
const ALL = 1_000_000;

const selected = useRouteText('invitation');
const rows = usePagedRows('chain.invitations', () => ({ refresh: false }));

const check = useAction(async (call) => {
  const { offline } = await call('chain.invitations', { limit: ALL });
  rows.reload();
  return { offline };
});
void check.run();
</script>

<template>
  <ErrorNote :error="rows.error" :retry="rows.reload" />
  <UiSkeleton v-if="!rows.ready && !rows.error" />
  <EmptyState v-else-if="rows.total === 0" title="No invitations yet" :icon="Send">
    Each accreditation starts as an invitation, which the organisation accepts with its own keys.
  </EmptyState>
  <div v-else class="split">
    <div class="stack">
      <DataTable
        label="Invitations"
        :columns="COLUMNS"
        :rows
        :is-selected="({ id }) => id === selected"
        @select="selected = $event.id"
      >
        <template #stage="{ row }"
          ><StatusBadge :tone="stageOf(row).tone">{{ stageOf(row).label }}</StatusBadge></template
        >
      </DataTable>
      <div class="row">
        <UiButton :icon="RefreshCw" :busy="check.pending" @click="check.run()">Ask the registry</UiButton>
        <span v-if="check.result?.offline" class="muted" role="status"
          >It does not answer. These are as they were last seen.</span
        >
      </div>
      <ActionStatus :action="check" />
    </div>
    <InvitationPanel v-if="selected" :id="selected" :key="selected" :checking="check.pending" />
  </div>
</template>
