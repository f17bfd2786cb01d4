<script setup lang="ts">
import { BookOpen, Download } from '@lucide/vue';
import { usePagedRows, useRouteText } from '@renderer/api';
import { organisationPath } from '@renderer/format/identifiers';
import { ROLES, STATES } from '@renderer/format/accreditation';
import { useViewpoint } from '@renderer/stores/viewpoint';
import {
  DataTable,
  DidText,
  EmptyState,
  ErrorNote,
  IdText,
  StatusBadge,
  TimeText,
  UiButton,
  UiSkeleton,
  type Column,
} from '@renderer/ui';
import type { RegisterRow } from '@shared/register';
import { plural, revealInvisible } from '@shared/text';
import { computed, ref } from 'vue';
import { useRouter } from 'vue-router';
import RegisterDialog from './RegisterDialog.vue';
import RootField from './RootField.vue';

const COLUMNS: Column<RegisterRow>[] = [
  { key: 'did', label: 'Organisation', grow: 1.5 },
  { key: 'state', label: 'State', width: 140 },
  {
    key: 'role',
    label: 'Role and types',
    grow: 1.2,
    text: ({ role, types }) => [role ? ROLES[role] : 'No role', ...types].join(', '),
  },
  { key: 'accreditedBy', label: 'Accredited by', grow: 1.3 },
  { key: 'since', label: 'Recorded', width: 190 },
  { key: 'transaction', label: 'Transaction', width: 160 },
];

const router = useRouter();
const viewpoint = useViewpoint();
const root = useRouteText('root');
const scope = computed(() => ({ ...viewpoint.input, root: root.value || undefined }));
const rows = usePagedRows('audit.register', () => scope.value);
const isExporting = ref(false);
</script>

<template>
  <div class="row no-print">
    <RootField v-model="root" />
    <span class="muted grow" role="status">{{ rows.ready ? plural(rows.total, 'accreditation') : '' }}</span>
    <UiButton compact :icon="Download" :disabled="!rows.ready" @click="isExporting = true"
      >Export the register</UiButton
    >
  </div>
  <ErrorNote :error="rows.error" :retry="rows.reload" />
  <DataTable
    v-if="rows.ready"
    label="Register"
    fill
    :columns="COLUMNS"
    :rows
    @open="router.push(organisationPath($event.did))"
  >
    <template #did="{ row }"><DidText :did="row.did" short /></template>
    <template #state="{ row }">
      <StatusBadge :tone="STATES[row.state].tone" :title="revealInvisible(row.reason ?? '')">{{
        STATES[row.state].word
      }}</StatusBadge>
    </template>
    <template #accreditedBy="{ row }"><DidText :did="row.accreditedBy" short /></template>
    <template #since="{ row }"><TimeText :time="row.since ?? undefined" none="No log dates it" /></template>
    <template #transaction="{ row }"
      ><IdText v-if="row.transaction" :value="row.transaction" short what="transaction"
    /></template>
    <template #empty><EmptyState title="Nobody was accredited at that time" :icon="BookOpen" /></template>
  </DataTable>
  <UiSkeleton v-else-if="!rows.error" />
  <RegisterDialog v-if="isExporting" :scope @close="isExporting = false" />
</template>
