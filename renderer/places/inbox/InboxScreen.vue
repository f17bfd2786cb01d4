<script setup lang="ts">
import { CalendarClock, MailOpen, RefreshCw } from '@lucide/vue';
import {
  failureOf,
  LARGEST_PAGE,
  useAction,
  useList,
  useNewestRows,
  useQuery,
  useRouteText,
  type Caller,
} from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { ActionStatus, EmptyState, ListView, OpenFileButton, UiButton, UiPage, type Column } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { Invitation } from '@shared/chain';
import { computed } from 'vue';
import ProposalPane from './approvals/ProposalPane.vue';
import CampaignPane from './campaigns/CampaignPane.vue';
import StartDialog from './campaigns/StartDialog.vue';
import InvitationPanel from './invitations/InvitationPanel.vue';
import { itemsOf, KINDS, TURNS, type Item } from './items';

const ASK_EVERY_MS = 60_000;
const COLUMNS: Column<Item>[] = [
  { key: 'party', label: 'Who', party: ({ party }) => party },
  { key: 'title', label: 'What', grow: 1.3 },
  { key: 'state', label: 'State', width: 176, badge: ({ state }) => state },
  { key: 'turn', label: 'Turn', width: 70, text: ({ turn }) => TURNS[turn], optional: true },
  { key: 'kind', label: 'Kind', width: 100, text: ({ kind }) => KINDS[kind], optional: true },
  { key: 'started', label: 'Started', width: 112, day: ({ started }) => started, optional: true },
];

const acting = useActing();
const list = useList('id');
const start = useRouteText('start');

// Those that wait for someone come first, and all of those are shown and followed.
const waits = ({ turn }: Invitation): boolean => turn !== 'nobody';
const invitations = useNewestRows('chain.invitations', { refresh: false }, list, { needsAll: waits });
const proposals = useQuery('approvals.list', {});
const campaigns = useQuery('campaign.list', {});
const followed = () => ({ limit: Math.max(LARGEST_PAGE, invitations.data?.items.filter(waits).length ?? 0) });
const asked = useQuery('chain.invitations', followed, { live: false, pollMs: ASK_EVERY_MS });
const rows = computed(() => {
  const [invited, proposed, running] = [invitations.data, proposals.data, campaigns.data];
  const data = invited && proposed && running && { ...invited, items: itemsOf(invited.items, proposed, running) };
  const all = async (call: Caller) => itemsOf(await invitations.all(call), proposed ?? [], running ?? []);
  return { data, all, ...failureOf([invitations, proposals, campaigns, asked]) };
});

function show(id: string): void {
  list.reveal(id);
  start.value = '';
}

const take = useAction(async (call, source: FileHandle) => show((await call('approvals.take', { source })).digest));
</script>

<template>
  <UiPage title="Inbox" description="Invitations, proposals and renewals, and whose turn it is." fill>
    <template #actions>
      <UiButton :icon="MailOpen" to="/inbox/accept">Accept an invitation</UiButton>
      <OpenFileButton label="Open a proposal" :action="take" />
      <UiButton v-if="acting.name" :icon="CalendarClock" @click="start = 'renew'">Renew what ends soon…</UiButton>
    </template>
    <ActionStatus :action="take" />
    <ListView label="Inbox" noun="item" detail="wide" :list :columns="COLUMNS" :rows>
      <template #filters>
        <UiButton variant="quiet" :icon="RefreshCw" :busy="asked.loading" @click="asked.reload()">
          Ask the registry
        </UiButton>
        <span v-if="asked.data?.offline" class="muted">It does not answer. These are as they were last seen.</span>
      </template>
      <template #empty>
        <EmptyState title="Nothing is under way">
          Each accreditation starts as an invitation, which the organisation accepts with its own keys.
          <template #actions>
            <UiButton variant="primary" to="/organisations/accredit">Accredit an organisation</UiButton>
          </template>
        </EmptyState>
      </template>
      <template #detail="{ row: { id, kind, proposal } }">
        <ProposalPane v-if="proposal" :proposal />
        <component :is="kind === 'campaign' ? CampaignPane : InvitationPanel" v-else :id />
      </template>
    </ListView>
    <StartDialog
      v-if="acting.name && (start === 'renew' || start === 'resign')"
      :key="acting.name"
      :as="acting.name"
      :kind="start"
      @close="start = ''"
      @started="show"
    />
  </UiPage>
</template>
