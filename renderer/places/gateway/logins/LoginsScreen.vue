<script setup lang="ts">
import { LogIn } from '@lucide/vue';
import { useQuery, useRouteText } from '@renderer/api';
import {
  DataTable,
  EmptyState,
  FilterField,
  NewRowsButton,
  QueryView,
  SegmentedControl,
  StatusBadge,
  TimeText,
  UiPage,
  useHeldRows,
  type Column,
} from '@renderer/ui';
import type { LoginAttempt } from '@shared/gateway/login-attempt';
import { plural } from '@shared/text';
import { useIntervalFn } from '@vueuse/core';
import { computed, ref, watch } from 'vue';
import ManagedGateway from '../ManagedGateway.vue';
import LoginDetail from './LoginDetail.vue';
import { OUTCOMES, typesOf } from './words';

const MOST_SHOWN = 1000;
const REFRESH_MS = 3000;
const SHOWS = [
  { value: 'all', label: 'All' },
  { value: 'refused', label: 'Not accepted' },
] as const;
const COLUMNS: Column<LoginAttempt>[] = [
  { key: 'at', label: 'Time', width: 184 },
  { key: 'verdict', label: 'Verdict', width: 132 },
  { key: 'service', label: 'Service' },
  { key: 'types', label: 'Credentials', text: typesOf },
];

const asked = useRouteText('show');
const show = computed({
  get: () => (asked.value === 'refused' ? 'refused' : 'all'),
  set: (value) => (asked.value = value),
});
const logins = useQuery('gateway.logins', () => ({ refusedOnly: show.value === 'refused', limit: MOST_SHOWN }));
// The gateway may be another process, which tells this one nothing.
useIntervalFn(() => document.hidden || logins.loading || logins.error || logins.reload(), REFRESH_MS);

const held = useHeldRows(
  () => logins.data?.items,
  ({ id }) => id,
);
watch(() => logins.data === undefined, held.showNew);

const filter = ref('');
const rows = computed(() => {
  const wanted = filter.value.trim().toLowerCase();
  const textOf = ({ service, code, reason, credentials }: LoginAttempt) =>
    [service, code, reason, ...credentials.flatMap(({ types, issuer }) => [...types, issuer])].join(' ').toLowerCase();
  return wanted ? held.rows.filter((attempt) => textOf(attempt).includes(wanted)) : held.rows;
});
const chosen = ref<string>();
const selected = computed(() => rows.value.find(({ id }) => id === chosen.value));
</script>

<template>
  <UiPage
    title="Logins"
    description="Each presentation that the gateway judged lately. The list names no holder and holds no claim."
  >
    <template #subtitle><ManagedGateway /></template>
    <div class="row">
      <SegmentedControl v-model="show" label="Show" :options="SHOWS" />
      <FilterField v-model="filter" label="Filter the logins" />
      <NewRowsButton :held />
    </div>
    <QueryView v-slot="{ data }" :query="logins">
      <EmptyState
        v-if="data.total === 0"
        :title="show === 'all' ? 'No logins yet' : 'No login was refused'"
        :icon="LogIn"
      >
        Attempts appear here as wallets and machines answer a <RouterLink to="/gateway/services">service</RouterLink>.
      </EmptyState>
      <div v-else class="split">
        <div class="stack tight">
          <DataTable
            label="Logins"
            :columns="COLUMNS"
            :rows
            :is-selected="({ id }) => id === chosen"
            @select="chosen = $event.id"
          >
            <template #at="{ row }"><TimeText :time="row.at" /></template>
            <template #verdict="{ row }">
              <StatusBadge :tone="OUTCOMES[row.verdict].tone">{{ OUTCOMES[row.verdict].word }}</StatusBadge>
            </template>
            <template #empty>No login matches.</template>
          </DataTable>
          <p v-if="data.total > data.items.length" class="muted small">
            The newest {{ plural(data.items.length, 'login') }} of {{ data.total.toLocaleString('en') }}.
          </p>
        </div>
        <LoginDetail v-if="selected" :key="selected.id" :attempt="selected" />
      </div>
    </QueryView>
  </UiPage>
</template>
