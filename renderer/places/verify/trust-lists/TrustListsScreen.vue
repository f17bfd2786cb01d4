<script setup lang="ts">
import { ListChecks, Plus, RefreshCw } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import {
  ActionStatus,
  DataTable,
  EmptyState,
  PlainText,
  QueryView,
  UiButton,
  UiNotice,
  UiPage,
  type Column,
} from '@renderer/ui';
import type { Input } from '@shared/api/index';
import { plural } from '@shared/text';
import { describeAnchors, type ListUpdate, type StoredList } from '@shared/trusted-lists';
import { computed, ref, shallowRef } from 'vue';
import AddDialog from './AddDialog.vue';
import ListPane from './ListPane.vue';
import ListState from './ListState.vue';

const COLUMNS: Column<StoredList>[] = [
  { key: 'name', label: 'Name' },
  { key: 'state', label: 'State', width: 140 },
  { key: 'operator', label: 'Publisher', grow: 2 },
  { key: 'anchors', label: 'Holds', grow: 2, text: describeAnchors },
];

const lists = useQuery('trust-lists.list', {});
const selectedName = ref<string>();
const selected = computed(() => lists.data?.find(({ name }) => name === selectedName.value) ?? lists.data?.[0]);
const isAdding = ref(false);
const problems = shallowRef<string[]>([]);

function problemsOf(update: ListUpdate): string[] {
  if (update.outcome === 'failed') return [`${update.name}: ${update.error.message} ${update.error.remedy}`];
  return update.outcome === 'no-address' ? [`${update.name} came from a file. Update it from a newer one.`] : [];
}

function report(updates: ListUpdate[]): void {
  problems.value = updates.flatMap(problemsOf);
  const stored = updates.filter(({ outcome }) => outcome === 'added' || outcome === 'updated');
  if (stored.length > 0) toast(`Stored ${plural(stored.length, 'list')}`);
  else if (problems.value.length === 0) toast('There is no newer issue');
}

function closeDialog(updates?: ListUpdate[]): void {
  isAdding.value = false;
  if (!updates) return;
  selectedName.value = updates[0]?.name;
  report(updates);
}

const update = useAction(async (call, input: Input<'trust-lists.update'>) => {
  problems.value = [];
  report(await call('trust-lists.update', input));
});
</script>

<template>
  <UiPage
    title="Trusted lists"
    description="They vouch for issuers with a certificate, such as those of EU wallets. Verifying reads only what is stored here."
  >
    <template #actions>
      <UiButton v-if="lists.data?.length" :icon="RefreshCw" :busy="update.pending" @click="update.run({})"
        >Update all</UiButton
      >
      <UiButton variant="primary" :icon="Plus" @click="isAdding = true">Add or check a list</UiButton>
    </template>
    <ActionStatus :action="update" />
    <UiNotice v-if="problems.length > 0" tone="warn" :title="`${plural(problems.length, 'list')} could not be updated`">
      <ul>
        <li v-for="problem in problems" :key="problem"><PlainText :text="problem" /></li>
      </ul>
    </UiNotice>
    <QueryView v-slot="{ data }" :query="lists">
      <DataTable
        label="Trusted lists"
        :columns="COLUMNS"
        :rows="data"
        :max-rows="10"
        :is-selected="({ name }) => name === selected?.name"
        @select="selectedName = $event.name"
      >
        <template #state="{ row }"><ListState :list="row" /></template>
        <template #empty>
          <EmptyState title="No trusted list is stored" :icon="ListChecks">
            Add the EU list of lists, or a list of PID providers, with the signer that its publisher announced.
          </EmptyState>
        </template>
      </DataTable>
      <ListPane
        v-if="selected"
        :key="selected.name"
        :list="selected"
        :busy="update.pending"
        @update="update.run({ name: selected.name, file: $event })"
      />
    </QueryView>
    <AddDialog v-if="isAdding" @close="closeDialog" />
  </UiPage>
</template>
