<script setup lang="ts">
import { AppWindow, Plug, Plus } from '@lucide/vue';
import { useAction, useList, useQuery } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { EmptyState, FormDialog, ListView, QueryView, TextField, UiButton, UiPage, type Column } from '@renderer/ui';
import type { KnownService } from '@shared/gateway/service';
import { ref } from 'vue';
import GatewayStatus from './GatewayStatus.vue';
import ServiceDetail from './services/ServiceDetail.vue';
import ServiceDialog from './services/ServiceDialog.vue';

const SOURCES = { file: 'server.yaml', remote: 'Configuration service', database: 'Database' };
const COLUMNS: Column<KnownService>[] = [
  { key: 'id', label: 'Service', text: ({ service }) => service.id },
  { key: 'scopes', label: 'Scopes', optional: true, text: ({ service }) => Object.keys(service.oidcScopes).join(', ') },
  { key: 'source', label: 'Defined in', optional: true, text: ({ source }) => SOURCES[source] },
  {
    key: 'state',
    label: 'State',
    width: 150,
    badge: ({ advice }) =>
      advice.length > 0 ? { tone: 'warn', word: 'Needs a setting' } : { tone: 'good', word: 'Ready' },
  },
];

const status = useQuery('gateway.status', {});
const services = useQuery('gateway.services', {});
const list = useList('service');
const isAdding = ref(false);

const server = ref<{ url: string; token: string }>();
const connect = useAction(async (call) => {
  if (server.value) await call('gateway.connect', server.value);
  server.value = undefined;
  toast('Connected');
});
</script>

<template>
  <UiPage
    title="Gateway"
    description="It issues credentials to wallets, and logs people and machines in to the services below."
    fill
  >
    <template #actions>
      <UiButton
        v-if="status.data?.remote?.needsToken !== false"
        :icon="Plug"
        @click="server = { url: status.data?.remote?.url ?? '', token: '' }"
      >
        Connect to a server
      </UiButton>
      <UiButton :icon="Plus" variant="primary" @click="isAdding = true">Add a service</UiButton>
    </template>
    <QueryView v-slot="{ data }" :query="status"><GatewayStatus :status="data" /></QueryView>
    <ListView
      label="Services"
      noun="service"
      :list
      :columns="COLUMNS"
      :rows="services"
      :key-of="({ service }) => service.id"
      selects-first
      detail="wide"
    >
      <template #empty>
        <EmptyState title="No service yet" :icon="AppWindow">
          Add one for each application. It then logs people in by OpenID Connect, and the gateway asks their wallets for
          the credentials that you name.
        </EmptyState>
      </template>
      <template #detail="{ row }">
        <ServiceDetail :known="row" :base="status.data?.remote?.url ?? status.data?.running?.url" />
      </template>
    </ListView>
    <ServiceDialog v-if="isAdding" @saved="list.reveal" @close="isAdding = false" />
    <FormDialog
      v-if="server"
      title="Connect to a gateway on a server"
      description="While connected, the console manages that gateway instead of this computer’s."
      submit="Connect"
      :action="connect"
      @close="server = undefined"
    >
      <TextField v-model="server.url" label="Address" placeholder="https://gateway.example" type="url" mono required />
      <TextField
        v-model="server.token"
        label="Admin token"
        hint="Its operator has it. It is kept in memory only, until Trustdesk closes."
        type="password"
        required
      />
    </FormDialog>
  </UiPage>
</template>
