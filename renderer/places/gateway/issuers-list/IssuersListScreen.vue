<script setup lang="ts">
import { Download, ListChecks, Plus } from '@lucide/vue';
import { useList, usePagedRows } from '@renderer/api';
import { EmptyState, ListView, UiButton, UiPage, type Column } from '@renderer/ui';
import type { ListedIssuer } from '@shared/gateway/listed-issuer';
import { ref } from 'vue';
import GatewayLine from '../GatewayLine.vue';
import ImportDialog from './ImportDialog.vue';
import IssuerDetail from './IssuerDetail.vue';
import IssuerDialog from './IssuerDialog.vue';

const typesOf = ({ credentials }: ListedIssuer): string =>
  [...new Set(credentials.map(({ credentialsType }) => credentialsType))].join(', ');
const COLUMNS: Column<ListedIssuer>[] = [
  { key: 'issuer', label: 'Issuer', grow: 1.5, party: ({ did }) => did },
  { key: 'types', label: 'May issue', grow: 1.5, text: (issuer) => typesOf(issuer) || 'Nothing' },
];

const list = useList('did');
const rows = usePagedRows('gateway.issuers', () => ({ search: list.search }));
const dialog = ref<'add' | 'import'>();
</script>

<template>
  <UiPage title="Issuers list" description="Who may issue which credentials, when, and with which values." fill>
    <template #subtitle><GatewayLine /></template>
    <template #actions>
      <UiButton :icon="Download" @click="dialog = 'import'">Import</UiButton>
      <UiButton :icon="Plus" variant="primary" @click="dialog = 'add'">Add an issuer</UiButton>
    </template>
    <ListView label="Issuers" noun="issuer" :list :columns="COLUMNS" :rows :key-of="({ did }) => did">
      <template #empty>
        <EmptyState title="No issuer is listed" :icon="ListChecks">
          A service that trusts this list accepts a credential only from an issuer on it. Add one, or import them all
          from a FIWARE Trusted Issuers List.
        </EmptyState>
      </template>
      <template #detail="{ row }"><IssuerDetail :issuer="row" /></template>
    </ListView>
    <IssuerDialog v-if="dialog === 'add'" @saved="list.reveal" @close="dialog = undefined" />
    <ImportDialog v-if="dialog === 'import'" @close="dialog = undefined" />
  </UiPage>
</template>
