<script setup lang="ts">
import { BookOpen, Download } from '@lucide/vue';
import { useList, usePagedRows } from '@renderer/api';
import { roleOf, scopeOf, STATE_CHOICES, stateWording, typedFilter } from '@renderer/format/accreditation';
import { organisationPath } from '@renderer/format/identifiers';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { EmptyState, ListView, SelectField, UiButton, UiPage, type Column } from '@renderer/ui';
import type { AccreditationState } from '@shared/endings';
import type { RegisterRow } from '@shared/register';
import { plural } from '@shared/text';
import { computed, ref } from 'vue';
import ExportDialog from './ExportDialog.vue';
import RootField from './RootField.vue';

const COLUMNS: Column<RegisterRow>[] = [
  { key: 'did', label: 'Organisation', grow: 1.5, party: (row) => ({ ...row, name: row.name ?? undefined }) },
  { key: 'state', label: 'State', width: 140, badge: stateWording },
  { key: 'role', label: 'Role', width: 112, text: roleOf },
  { key: 'types', label: 'Scope', text: scopeOf },
  { key: 'accreditedBy', label: 'Accredited by', grow: 1.3, party: ({ accreditedBy }) => accreditedBy },
  {
    key: 'since',
    label: 'Recorded',
    width: 120,
    day: ({ since }) => since,
    text: () => 'No log dates it',
    optional: true,
  },
  { key: 'until', label: 'Expires', width: 112, day: ({ validUntil }) => validUntil, optional: true },
];

const viewpoint = useViewpoint();
const list = useList<{ root: string; state: AccreditationState }>('row', ['root', 'state']);
const scope = computed(() => ({
  ...viewpoint.input,
  root: list.choices.root || undefined,
  ...typedFilter(list.search),
  ...(list.choices.state && { state: list.choices.state }),
}));
const rows = usePagedRows('audit.register', () => scope.value);
const isExporting = ref(false);
</script>

<template>
  <UiPage title="Register" description="Every accreditation, as it stood on the chosen date." fill>
    <template #actions><UiButton @click="viewpoint.isBeingChosen = true">Choose a date…</UiButton></template>
    <ListView
      label="Register"
      noun="accreditation"
      :list
      :columns="COLUMNS"
      :rows
      @open="$router.push(organisationPath($event.did))"
    >
      <template #filters>
        <RootField v-model="list.choices.root" />
        <SelectField v-model="list.choices.state" label="State" hide-label :options="STATE_CHOICES" />
      </template>
      <template #export>
        <UiButton :icon="Download" :disabled="!rows.ready" @click="isExporting = true">Export the register…</UiButton>
      </template>
      <template #empty><EmptyState title="Nobody was accredited at that time" :icon="BookOpen" /></template>
    </ListView>
    <ExportDialog
      v-if="isExporting"
      title="Export the register"
      :description="`It holds ${plural(rows.total, 'accreditation')}, each with its transaction. A signature is saved as a second file: keep the two together.`"
      has-formats
      may-sign
      :make="(call, chosen) => call('audit.exportRegister', { ...scope, ...chosen })"
      @close="isExporting = false"
    />
  </UiPage>
</template>
