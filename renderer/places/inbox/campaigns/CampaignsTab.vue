<script setup lang="ts">
import { CalendarClock } from '@lucide/vue';
import { useQuery, useRouteText } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { DataTable, EmptyState, QueryView, UiButton, type Column } from '@renderer/ui';
import type { Campaign } from '@shared/campaigns';
import { dayOf, nameOf } from '@shared/chain-words';
import { computed } from 'vue';
import { useRouter } from 'vue-router';
import CampaignPane from './CampaignPane.vue';
import StartDialog from './StartDialog.vue';

const COLUMNS: Column<Campaign>[] = [
  { key: 'title', label: 'Campaign', grow: 2 },
  { key: 'from', label: 'By', text: ({ from }) => nameOf(from) },
  { key: 'created', label: 'Started', width: 110, text: ({ created }) => dayOf(created) },
  { key: 'accepted', label: 'Accepted', width: 110, text: ({ accepted, total }) => `${accepted} of ${total}` },
  { key: 'deadline', label: 'Next deadline', width: 120, text: ({ deadline }) => deadline && dayOf(deadline) },
];

const acting = useActing();
const router = useRouter();
const query = useQuery('campaign.list', {});
const start = useRouteText('start');
const chosen = useRouteText('campaign');
const selected = computed(() => chosen.value || query.data?.[0]?.id);
const follow = (campaign: string) => router.replace({ query: { tab: 'campaigns', campaign } });
</script>

<template>
  <div v-if="acting.name" class="row">
    <UiButton @click="start = 'renew'">Renew what ends soon…</UiButton>
    <UiButton @click="start = 'resign'">Sign again after a key change…</UiButton>
  </div>
  <QueryView v-slot="{ data }" :query>
    <EmptyState v-if="data.length === 0" title="No campaigns yet" :icon="CalendarClock">
      A campaign renews many accreditations with one review, and follows each organisation until it has accepted.
    </EmptyState>
    <DataTable
      v-else
      label="Campaigns"
      :columns="COLUMNS"
      :rows="data"
      :max-rows="5"
      :is-selected="({ id }) => id === selected"
      @select="chosen = $event.id"
    />
  </QueryView>
  <CampaignPane v-if="selected" :id="selected" :key="selected" @checked="query.reload" />
  <StartDialog
    v-if="acting.name && (start === 'renew' || start === 'resign')"
    :key="acting.name"
    :as="acting.name"
    :kind="start"
    @close="start = ''"
    @started="follow"
  />
</template>
