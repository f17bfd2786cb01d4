<script setup lang="ts">
import { AppWindow, Plus } from '@lucide/vue';
import { useQuery } from '@renderer/api';
import type { Caller } from '@renderer/api/client';
import { DataTable, EmptyState, QueryView, StatusBadge, UiButton, UiPage, type Column } from '@renderer/ui';
import type { KnownService } from '@shared/gateway/service';
import { computed, ref } from 'vue';
import ManagedGateway from '../ManagedGateway.vue';
import RemoveDialog from '../RemoveDialog.vue';
import ServiceDetail from './ServiceDetail.vue';
import ServiceDialog from './ServiceDialog.vue';
import { SOURCES } from './words';

const COLUMNS: Column<KnownService>[] = [
  { key: 'id', label: 'Service', text: ({ service }) => service.id },
  { key: 'scopes', label: 'Scopes', text: ({ service }) => Object.keys(service.oidcScopes).join(', ') },
  { key: 'source', label: 'Defined in', text: ({ source }) => SOURCES[source] },
  { key: 'state', label: 'State', width: 150 },
];

const services = useQuery('gateway.services', {});
const chosen = ref<string>();
const selected = computed(
  () => services.data?.find(({ service }) => service.id === chosen.value) ?? services.data?.[0],
);
const dialog = ref<'add' | 'edit'>();
const removing = ref<string>();

async function remove(call: Caller): Promise<void> {
  if (removing.value) await call('gateway.removeService', { id: removing.value });
}
</script>

<template>
  <UiPage
    title="Services"
    description="The applications that people and machines log in to, and what each asks of them."
  >
    <template #subtitle><ManagedGateway /></template>
    <template #actions
      ><UiButton :icon="Plus" variant="primary" @click="dialog = 'add'">Add a service</UiButton></template
    >
    <QueryView v-slot="{ data }" :query="services">
      <EmptyState v-if="data.length === 0" title="No service yet" :icon="AppWindow">
        Add one for each application. It then logs people in by OpenID Connect, and the gateway asks their wallets for
        the credentials that you name.
      </EmptyState>
      <div v-else class="split">
        <DataTable
          label="Services"
          :columns="COLUMNS"
          :rows="data"
          :is-selected="({ service }) => service.id === selected?.service.id"
          @select="chosen = $event.service.id"
        >
          <template #state="{ row }">
            <StatusBadge v-if="row.advice.length > 0" tone="warn">Needs a setting</StatusBadge>
            <StatusBadge v-else tone="good">Ready</StatusBadge>
          </template>
        </DataTable>
        <ServiceDetail
          v-if="selected"
          :known="selected"
          @edit="dialog = 'edit'"
          @remove="removing = selected.service.id"
        />
      </div>
    </QueryView>
    <ServiceDialog
      v-if="dialog"
      :service="dialog === 'edit' ? selected?.service : undefined"
      @saved="chosen = $event"
      @close="dialog = undefined"
    />
    <RemoveDialog
      v-if="removing"
      noun="service"
      :name="removing"
      effect="Nobody can log in to it any more. Access tokens that were already given last until they expire."
      :work="remove"
      @close="removing = undefined"
    />
  </UiPage>
</template>
