<script setup lang="ts">
import { Award, Plus } from '@lucide/vue';
import { useAction, useList, usePagedRows } from '@renderer/api';
import { shorten } from '@renderer/format/identifiers';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { toast } from '@renderer/stores/notices';
import {
  ActionStatus,
  EmptyState,
  ListView,
  SaveButton,
  SelectField,
  UiButton,
  UiPage,
  type Column,
} from '@renderer/ui';
import type { CredentialState, JudgedCredential } from '@shared/credentials';
import { computed } from 'vue';
import CredentialPane from './CredentialPane.vue';
import SignedPresentation from './held/SignedPresentation.vue';
import { stateOf } from './state';

const STATES = { '': 'Any state', active: 'Active', suspended: 'Suspended', revoked: 'Revoked', expired: 'Expired' };
const COLUMNS: Column<JudgedCredential>[] = [
  { key: 'holder', label: 'Holder', grow: 1.4, text: ({ subjectName, subject }) => subjectName ?? shorten(subject) },
  { key: 'type', label: 'Type', text: ({ types }) => types.join(' + ') },
  { key: 'issued', label: 'Issued', width: 110, optional: true, day: ({ issuedAt }) => issuedAt },
  { key: 'issuer', label: 'Issuer', optional: true, text: ({ issuer }) => issuer.name },
  { key: 'expires', label: 'Expires', width: 110, optional: true, day: (row) => row.expiresAt, text: () => 'Never' },
  { key: 'state', label: 'State', width: 210, badge: stateOf },
];

const acting = useActing();
const list = useList<{ state: CredentialState | 'expired'; batch: string }>('id', ['state', 'batch']);
const filter = computed(() => ({
  search: list.search,
  state: list.choices.state || undefined,
  batch: list.choices.batch || undefined,
}));
const rows = usePagedRows('credentials.list', () => filter.value);

const timestamp = useAction(async (call, as: string) => {
  const proposed = await call('timestamps.stampRegister', { as });
  if (proposed) await review(proposed);
  else toast(`No credential of ${as} lacks a timestamp`);
});
</script>

<template>
  <UiPage title="Credentials" description="Everything that this workspace has issued on this network." fill>
    <template #actions>
      <UiButton v-if="acting.name && rows.total > 0" :busy="timestamp.pending" @click="timestamp.run(acting.name)">
        Timestamp the register…
      </UiButton>
      <UiButton variant="primary" :icon="Plus" to="/credentials/issue">Issue</UiButton>
    </template>
    <ActionStatus :action="timestamp" />
    <SignedPresentation />
    <ListView label="Issued credentials" noun="credential" :list :columns="COLUMNS" :rows>
      <template #filters>
        <SelectField v-model="list.choices.state" label="State" hide-label :options="STATES" />
        <UiButton v-if="list.choices.batch" @click="list.choices.batch = ''">Show more than this batch</UiButton>
      </template>
      <template v-if="rows.total > 0" #export>
        <SaveButton :file="(call) => call('credentials.export', { ...filter, format: 'jwt' })">
          Export the tokens
        </SaveButton>
        <SaveButton :file="(call) => call('credentials.export', { ...filter, format: 'csv' })">
          Export as CSV
        </SaveButton>
      </template>
      <template #empty>
        <EmptyState title="Nothing has been issued yet" :icon="Award">
          Each credential that you issue is listed here, and can be revoked from its row.
          <template #actions><UiButton variant="primary" to="/credentials/issue">Issue the first</UiButton></template>
        </EmptyState>
      </template>
      <template #opened="{ id }"><CredentialPane :id @close="list.selected = ''" /></template>
    </ListView>
  </UiPage>
</template>
