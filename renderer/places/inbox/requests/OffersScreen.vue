<script setup lang="ts">
import { Plus, QrCode } from '@lucide/vue';
import { useAction, useList, useNewestRows, useQuery } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { EmptyState, ErrorNote, ListView, TimeText, UiButton, UiCard, UiPage, type Column } from '@renderer/ui';
import type { Offer } from '@shared/issuance';
import { ref, watch } from 'vue';
import GatewayLine from '../../gateway/GatewayLine.vue';
import OfferDialog from './OfferDialog.vue';
import OfferLinks from './OfferLinks.vue';
import { OFFER_STATES } from './words';

const COLUMNS: Column<Offer>[] = [
  { key: 'what', label: 'What', grow: 1.5 },
  { key: 'state', label: 'State', width: 124, badge: ({ state }) => OFFER_STATES[state] },
  { key: 'holder', label: 'For', optional: true, party: ({ holder }) => holder, text: () => 'Anyone with the PIN' },
  { key: 'issuer', label: 'Signed by', optional: true, party: ({ issuer }) => issuer },
  { key: 'until', label: 'Lasts until', width: 176, optional: true, time: ({ expiresAt }) => expiresAt },
];

const list = useList('offer');
const offers = useNewestRows('issuance.offers', {}, list, { pollMs: 3000 });
const service = useQuery('issuance.service', {});
const isMaking = ref(false);

const withdraw = useAction(async (call, id: string) => {
  await call('issuance.withdraw', { id });
  toast('Withdrew the offer. What was signed under it stays valid.');
});

watch(() => list.selected, withdraw.reset);

function close(id?: string): void {
  isMaking.value = false;
  if (id) list.reveal(id);
}
</script>

<template>
  <UiPage
    title="Offers"
    description="An offer is a link and a PIN with which a wallet gets what you have approved beforehand."
    fill
  >
    <template #subtitle><GatewayLine /></template>
    <template #actions>
      <UiButton variant="primary" :icon="Plus" :disabled="!service.data?.url" @click="isMaking = true">
        Make an offer
      </UiButton>
    </template>
    <ListView label="Offers" noun="offer" :list :columns="COLUMNS" :rows="offers">
      <template #empty>
        <EmptyState title="No offers yet" :icon="QrCode">
          Once the gateway runs, offer a credential or an accreditation here.
        </EmptyState>
      </template>
      <template #detail="{ row }">
        <UiCard :title="row.what" aria-label="Selected offer">
          <template v-if="row.state === 'open' || row.state === 'redeemed'" #actions>
            <UiButton compact :busy="withdraw.pending" @click="withdraw.run(row.id)">Withdraw</UiButton>
          </template>
          <ErrorNote :error="withdraw.error" />
          <p class="muted">It lasts until <TimeText :time="row.expiresAt" />.</p>
          <OfferLinks v-if="row.state === 'open'" :id="row.id" />
        </UiCard>
      </template>
    </ListView>
    <OfferDialog v-if="isMaking" :own="service.data?.identity" @close="close" />
  </UiPage>
</template>
