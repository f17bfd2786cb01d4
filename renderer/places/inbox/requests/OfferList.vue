<script setup lang="ts">
import { Plus, QrCode } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { shorten } from '@renderer/format/identifiers';
import { toast } from '@renderer/stores/notices';
import {
  DataTable,
  EmptyState,
  ErrorNote,
  QueryView,
  StatusBadge,
  TimeText,
  UiButton,
  type Column,
} from '@renderer/ui';
import type { IssuerService, Offer, OfferLinks } from '@shared/issuance';
import { computed, ref } from 'vue';
import MadeOffer from './MadeOffer.vue';
import OfferDialog from './OfferDialog.vue';
import { usePolling } from './use-polling';
import { OFFER_STATES } from './words';

const MOST_SHOWN = 1000;
const COLUMNS: Column<Offer>[] = [
  { key: 'what', label: 'What', grow: 2 },
  { key: 'issuer', label: 'Signed by', text: ({ issuer }) => issuer.name },
  {
    key: 'holder',
    label: 'For',
    text: ({ holder }) => (holder ? (holder.name ?? shorten(holder.did)) : 'Anyone with the PIN'),
  },
  { key: 'state', label: 'State', width: 124 },
  { key: 'expiresAt', label: 'Lasts until', width: 184 },
];

defineProps<{ service: IssuerService }>();
const made = defineModel<OfferLinks>('made');

const offers = usePolling(useQuery('issuance.offers', { limit: MOST_SHOWN }));
const isMaking = ref(false);
const chosen = ref<string>();
const withdrawable = computed(() =>
  offers.data?.items.find(({ id, state }) => id === chosen.value && (state === 'open' || state === 'redeemed')),
);

const withdraw = useAction(async (call, id: string) => {
  await call('issuance.withdraw', { id });
  if (made.value?.id === id) made.value = undefined;
  toast('Withdrew the offer. What was signed under it stays valid.');
});

function show(links: OfferLinks): void {
  isMaking.value = false;
  made.value = links;
}
</script>

<template>
  <MadeOffer v-if="made" :made @close="made = undefined" />
  <div class="row">
    <UiButton :variant="made ? undefined : 'primary'" :icon="Plus" :disabled="!service.url" @click="isMaking = true"
      >Make an offer</UiButton
    >
    <UiButton v-if="withdrawable" :busy="withdraw.pending" @click="withdraw.run(withdrawable.id)"
      >Withdraw the offer</UiButton
    >
  </div>
  <ErrorNote :error="withdraw.error" />
  <QueryView v-slot="{ data }" :query="offers">
    <EmptyState v-if="data.total === 0" title="No offers yet" :icon="QrCode">
      An offer is a link and a PIN with which a wallet gets a credential or an accreditation, on terms that you set
      beforehand.
    </EmptyState>
    <DataTable
      v-else
      label="Offers"
      :columns="COLUMNS"
      :rows="data.items"
      :is-selected="({ id }) => id === chosen"
      @select="chosen = $event.id"
    >
      <template #state="{ row }">
        <StatusBadge :tone="OFFER_STATES[row.state].tone">{{ OFFER_STATES[row.state].word }}</StatusBadge>
      </template>
      <template #expiresAt="{ row }"><TimeText :time="row.expiresAt" /></template>
    </DataTable>
  </QueryView>
  <OfferDialog v-if="isMaking" :service @close="isMaking = false" @made="show" />
</template>
