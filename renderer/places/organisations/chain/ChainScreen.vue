<script setup lang="ts">
import { Network, RefreshCw, SearchX } from '@lucide/vue';
import { useQuery, useRouteText } from '@renderer/api';
import { organisationPath } from '@renderer/format/identifiers';
import { ROLES, STATES } from '@renderer/format/accreditation';
import { useMirror } from '@renderer/stores/mirror';
import { useViewpoint } from '@renderer/stores/viewpoint';
import {
  EmptyState,
  ErrorNote,
  FilterField,
  NewRowsButton,
  SegmentedControl,
  SelectField,
  UiButton,
  UiPage,
} from '@renderer/ui';
import type { AccreditationState } from '@shared/endings';
import type { Role, TrustNode } from '@shared/registry';
import { refDebounced, useElementSize } from '@vueuse/core';
import { computed, ref, useTemplateRef, watch } from 'vue';
import { useRouter } from 'vue-router';
import ChainTable from './ChainTable.vue';
import ChainTree from './ChainTree.vue';
import { columnsFor } from './columns';
import SelectionPane from './SelectionPane.vue';
import { useArrivals } from './use-arrivals';

const LAYOUTS = [
  { value: 'tree', label: 'Tree' },
  { value: 'table', label: 'Table' },
] as const;
const ROLE_CHOICES = [
  { value: '', label: 'Any role' },
  ...Object.entries(ROLES).map(([value, label]) => ({ value, label })),
] as { value: Role | ''; label: string }[];
const STATE_CHOICES = [
  { value: '', label: 'Any state' },
  ...Object.entries(STATES).map(([value, { word }]) => ({ value, label: word })),
] as { value: AccreditationState | ''; label: string }[];

const router = useRouter();
const viewpoint = useViewpoint();
const { status, sync } = useMirror();

const arrivals = useArrivals();

const selected = useRouteText('attribute');
const text = ref('');
const role = ref<Role | ''>('');
const state = ref<AccreditationState | ''>('');
const settledText = refDebounced(text, 100);
const filter = computed(() => ({
  text: settledText.value.trim() || undefined,
  role: role.value || undefined,
  state: state.value || undefined,
}));
const isFiltered = computed(() => Object.values(filter.value).some(Boolean));

const prefersTable = ref(false);
/** Matches lie all over the tree, so a filter always shows the table. */
const layout = computed({
  get: () => (prefersTable.value || isFiltered.value ? 'table' : 'tree'),
  set(next) {
    prefersTable.value = next === 'table';
    if (next === 'tree') clearFilter();
  },
});

const { width } = useElementSize(useTemplateRef('list'), { width: 1000, height: 0 });
const columns = computed(() => columnsFor(width.value));

const path = useQuery(
  'registry.path',
  () => (selected.value ? { ...viewpoint.input, attributeId: selected.value } : undefined),
  { keepPrevious: true },
);

// A search is a new question, so its answer leaves nothing out.
watch(filter, arrivals.showNew);

/** The graph may show an accreditation that the lists still hold back. */
function selectInGraph(attributeId: string): void {
  if (attributeId) arrivals.showNew();
  selected.value = attributeId;
}

function clearFilter(): void {
  text.value = role.value = state.value = '';
}

const listeners = {
  select: (node: TrustNode) => (selected.value = node.attributeId),
  open: (node: TrustNode) => router.push(organisationPath(node.did)),
};
</script>

<template>
  <UiPage
    title="Organisations"
    description="Who accredited whom, as the registry records it. Audit and Verify judge signatures and scope."
    fill
  >
    <template #actions>
      <UiButton to="/organisations/revoke">Revoke…</UiButton>
      <UiButton variant="primary" to="/organisations/accredit">Accredit…</UiButton>
    </template>
    <div class="row no-print">
      <FilterField v-model="text" label="Filter by name, DID or type" />
      <SelectField v-model="role" label="Role" hide-label :options="ROLE_CHOICES" />
      <SelectField v-model="state" label="State" hide-label :options="STATE_CHOICES" />
      <NewRowsButton :held="arrivals" />
      <span class="grow" />
      <SegmentedControl v-model="layout" label="Layout" :options="LAYOUTS" />
    </div>
    <ErrorNote :error="path.error" :retry="path.reload" />
    <div class="panes">
      <div ref="list" class="stack list">
        <component
          :is="layout === 'tree' ? ChainTree : ChainTable"
          :key="JSON.stringify(viewpoint.input)"
          v-bind="
            layout === 'tree'
              ? { view: viewpoint.input, known: arrivals.known, path: path.data }
              : { filter: { ...viewpoint.input, ...filter, known: arrivals.known } }
          "
          :columns
          :selected
          v-on="listeners"
        >
          <template #empty>
            <EmptyState v-if="isFiltered" title="No accreditation matches" :icon="SearchX">
              <template #actions><UiButton @click="clearFilter">Clear the filter</UiButton></template>
            </EmptyState>
            <EmptyState v-else-if="!viewpoint.isPresent" title="No accreditation is on record here" :icon="Network">
              <template #actions><UiButton @click="viewpoint.reset">Back to the present mirror</UiButton></template>
            </EmptyState>
            <EmptyState
              v-else
              :title="status.data?.syncedAt ? 'This registry holds no accreditation' : 'Nothing is mirrored yet'"
              :icon="Network"
            >
              A sync copies the registry to this computer, where it can be read offline.
              <template #actions>
                <UiButton variant="primary" :icon="RefreshCw" :busy="sync.pending" @click="sync.run()"
                  >Sync now</UiButton
                >
                <UiButton @click="viewpoint.isBeingChosen = true">Open a snapshot</UiButton>
              </template>
            </EmptyState>
          </template>
        </component>
      </div>
      <SelectionPane v-if="path.data && !path.error" :path="path.data" @select="selectInGraph" />
    </div>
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
  gap: 8px;
}
@container page (width < 760px) {
  .panes {
    flex-direction: column;
  }
}
</style>
