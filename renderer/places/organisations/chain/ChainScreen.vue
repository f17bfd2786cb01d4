<script setup lang="ts">
import { FileSpreadsheet, Plus } from '@lucide/vue';
import { useList, usePagedRows, useQuery, useRouteText } from '@renderer/api';
import { roleOf, ROLES, scopeOf, STATE_CHOICES, stateWording, typedFilter } from '@renderer/format/accreditation';
import { organisationPath } from '@renderer/format/identifiers';
import { useActing } from '@renderer/stores/acting';
import { useViewpoint } from '@renderer/stores/viewpoint';
import {
  ListView,
  NewRowsButton,
  QueryView,
  SegmentedControl,
  SelectField,
  UiButton,
  UiPage,
  type Column,
} from '@renderer/ui';
import type { AccreditationState } from '@shared/endings';
import type { Role, TrustNode } from '@shared/registry';
import { computed, watch } from 'vue';
import { useRouter } from 'vue-router';
import ChainTree from './ChainTree.vue';
import NoAccreditations from './NoAccreditations.vue';
import SelectionPane from './SelectionPane.vue';
import { useArrivals } from './use-arrivals';

const LAYOUTS = { tree: 'Tree', table: 'Table' };
const ROLE_CHOICES = { '': 'Any role', ...ROLES };
const COLUMNS: Column<TrustNode>[] = [
  { key: 'organisation', label: 'Organisation', grow: 1.6, party: (node) => node },
  { key: 'role', label: 'Role', width: 112, text: roleOf },
  { key: 'state', label: 'State', width: 128, badge: stateWording },
  { key: 'types', label: 'Scope', text: scopeOf, optional: true },
  { key: 'expires', label: 'Expires', width: 112, day: ({ validUntil }) => validUntil, optional: true },
  { key: 'by', label: 'Accredited by', grow: 1.4, party: ({ accreditedBy }) => accreditedBy, optional: true },
];

const router = useRouter();
const viewpoint = useViewpoint();
const acting = useActing();
const arrivals = useArrivals();
const list = useList<{ role: Role; state: AccreditationState }>('attribute', ['role', 'state']);

const chosenLayout = useRouteText('layout');
/** Matches lie all over the tree, so a filter always shows the table. */
const layout = computed({
  get: () => (chosenLayout.value === 'table' || list.isFiltered ? 'table' : 'tree'),
  set(next) {
    chosenLayout.value = next;
    if (next === 'tree' && list.isFiltered) list.clear();
  },
});
const filter = computed(() => ({
  ...typedFilter(list.search),
  ...(list.choices.role && { role: list.choices.role }),
  ...(list.choices.state && { state: list.choices.state }),
}));
const rows = usePagedRows('registry.list', () =>
  layout.value === 'table' ? { ...viewpoint.input, ...filter.value, known: arrivals.known } : undefined,
);
const path = useQuery('registry.path', () =>
  list.selected ? { ...viewpoint.input, attributeId: list.selected } : undefined,
);

// A search is a new question, so its answer leaves nothing out.
watch(filter, arrivals.showNew);

/** The graph may show an accreditation that the lists still hold back. */
function selectInGraph(attributeId: string): void {
  if (attributeId) arrivals.showNew();
  list.selected = attributeId;
  // The button that had the focus goes with its pane.
  document.querySelector<HTMLElement>('main [role$=grid]')?.focus();
}

const open = ({ did }: TrustNode) => router.push(organisationPath(did));
</script>

<template>
  <UiPage title="Organisations" description="Who is accredited, for what, and on whose word." fill>
    <template v-if="acting.name && viewpoint.isPresent" #actions>
      <UiButton :icon="FileSpreadsheet" to="/organisations/file">Chain file</UiButton>
      <UiButton variant="primary" :icon="Plus" to="/organisations/accredit">Accredit an organisation</UiButton>
    </template>
    <ListView
      label="Accreditations"
      noun="accreditation"
      :list
      :columns="COLUMNS"
      :rows
      :key-of="({ attributeId }) => attributeId"
      @open="open"
    >
      <template #filters>
        <SelectField v-model="list.choices.role" label="Role" hide-label :options="ROLE_CHOICES" />
        <SelectField v-model="list.choices.state" label="State" hide-label :options="STATE_CHOICES" />
        <SegmentedControl v-model="layout" label="Layout" :options="LAYOUTS" />
        <NewRowsButton :held="arrivals" />
      </template>
      <template v-if="layout === 'tree'" #table>
        <ChainTree
          :key="JSON.stringify(viewpoint.input)"
          :view="viewpoint.input"
          :known="arrivals.known"
          :path="path.data"
          :columns="COLUMNS"
          :selected="list.selected"
          @select="list.selected = $event.attributeId"
          @open="open"
        >
          <template #empty><NoAccreditations /></template>
        </ChainTree>
      </template>
      <template #empty><NoAccreditations /></template>
      <template #opened>
        <QueryView v-slot="{ data }" :query="path"><SelectionPane :path="data" @select="selectInGraph" /></QueryView>
      </template>
    </ListView>
  </UiPage>
</template>
