<script setup lang="ts">
import { Download, ListChecks, Plus } from '@lucide/vue';
import { usePagedRows } from '@renderer/api';
import type { Caller } from '@renderer/api/client';
import {
  DataTable,
  DidText,
  EmptyState,
  ErrorNote,
  FilterField,
  UiButton,
  UiPage,
  UiSkeleton,
  type Column,
} from '@renderer/ui';
import { describeGrant, type Grant, type ListedIssuer } from '@shared/gateway/listed-issuer';
import { plural } from '@shared/text';
import { ref, shallowRef } from 'vue';
import ManagedGateway from '../ManagedGateway.vue';
import RemoveDialog from '../RemoveDialog.vue';
import ImportDialog from './ImportDialog.vue';
import IssuerDetail from './IssuerDetail.vue';
import IssuerDialog from './IssuerDialog.vue';

const typesOf = ({ credentials }: ListedIssuer) => [
  ...new Set(credentials.map(({ credentialsType }) => credentialsType)),
];
const COLUMNS: Column<ListedIssuer>[] = [
  { key: 'did', label: 'Issuer', grow: 1.5 },
  { key: 'types', label: 'May issue', grow: 1.5, text: (issuer) => typesOf(issuer).join(', ') || 'Nothing' },
];

const search = ref('');
const issuers = usePagedRows('gateway.issuers', () => ({ search: search.value.trim() || undefined }));
const selected = shallowRef<ListedIssuer>();
const grant = shallowRef<Grant>();
const dialog = ref<'add' | 'edit' | 'remove' | 'import'>();

function closeDialog(): void {
  dialog.value = undefined;
}

function deselect(): void {
  selected.value = undefined;
}

async function removeSelected(call: Caller): Promise<void> {
  if (selected.value) await call('gateway.removeIssuer', { did: selected.value.did });
  closeDialog();
  deselect();
}

async function removeGrant(call: Caller): Promise<void> {
  if (!selected.value || !grant.value) return;
  selected.value = await call('gateway.removeGrant', { did: selected.value.did, ...grant.value });
}
</script>

<template>
  <UiPage title="Issuers list" description="Who may issue which credentials, when, and with which values.">
    <template #subtitle><ManagedGateway /></template>
    <template #actions>
      <UiButton :icon="Download" @click="dialog = 'import'">Import</UiButton>
      <UiButton :icon="Plus" variant="primary" @click="dialog = 'add'">Add an issuer</UiButton>
    </template>
    <ErrorNote :error="issuers.error" :retry="issuers.reload" />
    <EmptyState v-if="issuers.ready && issuers.total === 0 && !search" title="No issuer is listed" :icon="ListChecks">
      A service that trusts this list accepts a credential only from an issuer on it. Add one, or import them all from a
      FIWARE Trusted Issuers List.
    </EmptyState>
    <template v-else-if="issuers.ready">
      <div class="row between">
        <FilterField v-model="search" label="Filter by DID" />
        <span class="muted" role="status">{{ plural(issuers.total, 'issuer') }}</span>
      </div>
      <div class="split">
        <DataTable
          label="Issuers"
          :columns="COLUMNS"
          :rows="issuers"
          :is-selected="({ did }) => did === selected?.did"
          @select="selected = $event"
          @open="((selected = $event), (dialog = 'edit'))"
        >
          <template #did="{ row }"><DidText :did="row.did" short /></template>
          <template #empty>No issuer’s DID contains that.</template>
        </DataTable>
        <IssuerDetail
          v-if="selected"
          :issuer="selected"
          @edit="dialog = 'edit'"
          @remove="dialog = 'remove'"
          @remove-grant="grant = $event"
        />
      </div>
    </template>
    <UiSkeleton v-else-if="!issuers.error" />

    <IssuerDialog
      v-if="dialog === 'add' || dialog === 'edit'"
      :issuer="dialog === 'edit' ? selected : undefined"
      @saved="selected = $event"
      @close="closeDialog"
    />
    <ImportDialog v-if="dialog === 'import'" @imported="deselect" @close="closeDialog" />
    <RemoveDialog
      v-if="dialog === 'remove' && selected"
      noun="issuer"
      :name="selected.did"
      effect="Services that trust this list will refuse its credentials. Access tokens that were already given last until they expire."
      :work="removeSelected"
      @close="closeDialog"
    />
    <RemoveDialog
      v-if="grant"
      noun="grant"
      :name="describeGrant(grant)"
      effect="The issuer loses every permission that this scope granted, and keeps the others."
      :work="removeGrant"
      @close="grant = undefined"
    />
  </UiPage>
</template>
