<script setup lang="ts">
import { Plus, Award, SearchX } from '@lucide/vue';
import { usePagedRows, useRouteText } from '@renderer/api';
import { shorten } from '@renderer/format/identifiers';
import {
  DataTable,
  EmptyState,
  ErrorNote,
  FilterField,
  SaveButton,
  SelectField,
  TimeText,
  UiButton,
  UiPage,
  UiSkeleton,
  type Column,
} from '@renderer/ui';
import type { CredentialState, JudgedCredential } from '@shared/credentials';
import { plural } from '@shared/text';
import { refDebounced } from '@vueuse/core';
import { computed, ref } from 'vue';
import CredentialPane from './CredentialPane.vue';
import StateBadge from './StateBadge.vue';
import TimestampButton from './TimestampButton.vue';

type StateChoice = CredentialState | 'expired' | '';

const STATES: { value: StateChoice; label: string }[] = [
  { value: '', label: 'Any state' },
  { value: 'active', label: 'Not ended by its issuer' },
  { value: 'suspended', label: 'Suspended' },
  { value: 'revoked', label: 'Revoked' },
  { value: 'expired', label: 'Expired' },
];
const COLUMNS: Column<JudgedCredential>[] = [
  { key: 'holder', label: 'Holder', grow: 1.4, text: ({ subjectName, subject }) => subjectName ?? shorten(subject) },
  { key: 'type', label: 'Type', text: ({ types }) => types.join(' + ') },
  { key: 'issuer', label: 'Issuer', text: ({ issuer }) => issuer.name },
  { key: 'issuedAt', label: 'Issued', width: 110 },
  { key: 'expiresAt', label: 'Expires', width: 110 },
  { key: 'state', label: 'State', width: 160 },
];

const selected = useRouteText('id');
const batch = useRouteText('batch');
const text = ref('');
const state = ref<StateChoice>('');
const settledText = refDebounced(text, 150);
const filter = computed(() => ({
  search: settledText.value.trim() || undefined,
  state: state.value || undefined,
  batch: batch.value || undefined,
}));
const isFiltered = computed(() => Object.values(filter.value).some(Boolean));
const rows = usePagedRows('credentials.list', () => filter.value);
const columns = computed(() => COLUMNS.filter(({ key }) => !selected.value || !['issuer', 'expiresAt'].includes(key)));

function clearFilter(): void {
  text.value = state.value = batch.value = '';
}
</script>

<template>
  <UiPage title="Credentials" description="Everything that this workspace has issued on this network." fill>
    <template #actions>
      <template v-if="rows.total > 0">
        <SaveButton :file="(call) => call('credentials.export', { ...filter, format: 'csv' })">Save as CSV</SaveButton>
        <SaveButton :file="(call) => call('credentials.export', { ...filter, format: 'jwt' })"
          >Save the tokens</SaveButton
        >
        <TimestampButton />
      </template>
      <UiButton variant="primary" :icon="Plus" to="/credentials/issue">Issue</UiButton>
    </template>
    <div v-if="rows.total > 0 || isFiltered" class="row no-print">
      <FilterField v-model="text" label="Filter by holder, claim or id" />
      <SelectField v-model="state" label="State" hide-label :options="STATES" />
      <UiButton v-if="batch" @click="batch = ''">Show more than this batch</UiButton>
      <span v-if="rows.ready" class="muted" role="status">{{ plural(rows.total, 'credential') }}</span>
    </div>
    <ErrorNote :error="rows.error" :retry="rows.reload" />
    <div v-if="rows.ready" class="panes">
      <DataTable
        class="list"
        label="Issued credentials"
        :columns
        :rows
        fill
        :is-selected="({ id }) => id === selected"
        @select="selected = $event.id"
      >
        <template #issuedAt="{ row }"><TimeText :time="row.issuedAt" day /></template>
        <template #expiresAt="{ row }"><TimeText :time="row.expiresAt" day none="Never" /></template>
        <template #state="{ row }"><StateBadge :credential="row" /></template>
        <template #empty>
          <EmptyState v-if="isFiltered" title="No credential matches" :icon="SearchX">
            <template #actions><UiButton @click="clearFilter">Clear the filter</UiButton></template>
          </EmptyState>
          <EmptyState v-else title="Nothing has been issued yet" :icon="Award">
            Each credential that you issue is listed here, and can be revoked from its row.
            <template #actions><UiButton variant="primary" to="/credentials/issue">Issue the first</UiButton></template>
          </EmptyState>
        </template>
      </DataTable>
      <CredentialPane v-if="selected" :id="selected" :key="selected" class="detail" @close="selected = ''" />
    </div>
    <UiSkeleton v-else-if="!rows.error" />
  </UiPage>
</template>

<style scoped>
.panes {
  display: flex;
  flex: 1;
  gap: 16px;
}
.list {
  flex: 1;
  min-width: 0;
}
.detail {
  flex: 0 0 380px;
  align-self: flex-start;
}
@container page (width < 900px) {
  .panes {
    flex-direction: column;
  }
  .detail {
    flex: none;
    align-self: stretch;
  }
}
</style>
