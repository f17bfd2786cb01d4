<script setup lang="ts">
import { useQuery, useRouteText } from '@renderer/api';
import { QueryView, UiPage, UiTabs } from '@renderer/ui';
import type { OfferLinks } from '@shared/issuance';
import { ref } from 'vue';
import ManagedGateway from '../../gateway/ManagedGateway.vue';
import OfferList from './OfferList.vue';
import RequestList from './RequestList.vue';
import ServiceLine from './ServiceLine.vue';
import { usePolling } from './use-polling';

const TABS = [
  { value: 'requests', label: 'Requests' },
  { value: 'offers', label: 'Offers' },
];

const service = usePolling(useQuery('issuance.service', {}), 10_000);
const tab = useRouteText('tab');
// Kept here, since a link cannot be shown again and should outlast a look at the other tab.
const made = ref<OfferLinks>();
</script>

<template>
  <UiPage
    title="Requests"
    description="Nobody gains trust by asking: an offer of yours covers a request, or you decide it here."
  >
    <template #subtitle><ManagedGateway /></template>
    <QueryView v-slot="{ data }" :query="service">
      <ServiceLine :service="data" />
      <UiTabs v-model="tab" label="Requests and offers" :tabs="TABS">
        <template #requests><RequestList :service="data" /></template>
        <template #offers><OfferList v-model:made="made" :service="data" /></template>
      </UiTabs>
    </QueryView>
  </UiPage>
</template>
