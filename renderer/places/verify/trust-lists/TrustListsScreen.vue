<script setup lang="ts">
import { ListChecks, Plus, RefreshCw } from '@lucide/vue';
import { useAction, useList, useQuery } from '@renderer/api';
import type { Wording } from '@renderer/format/verdicts';
import { toast } from '@renderer/stores/notices';
import { ActionStatus, EmptyState, ListView, PlainText, UiButton, UiNotice, UiPage, type Column } from '@renderer/ui';
import type { Input } from '@shared/api/index';
import { inConsole } from '@shared/console-words';
import { capitalised, plural } from '@shared/text';
import { describeAnchors, stateOfList, type ListUpdate, type StoredList } from '@shared/trusted-lists';
import { ref, shallowRef } from 'vue';
import AddDialog from './AddDialog.vue';
import ListPane from './ListPane.vue';

function stateOf(list: StoredList): Wording {
  const state = stateOfList(list);
  return { tone: state === 'in date' ? 'good' : 'warn', word: capitalised(state) };
}

const COLUMNS: Column<StoredList>[] = [
  { key: 'name', label: 'Name', grow: 1.5 },
  { key: 'state', label: 'State', width: 140, badge: stateOf },
  { key: 'operator', label: 'Publisher', optional: true },
  { key: 'anchors', label: 'Holds', grow: 1.5, optional: true, text: describeAnchors },
];

const lists = useQuery('trust-lists.list', {});
const list = useList('list');
const isAdding = ref(false);
const problems = shallowRef<string[]>([]);

function problemsOf(update: ListUpdate): string[] {
  if (update.outcome === 'failed') return [`${update.name}: ${update.error.message} ${inConsole(update.error.remedy)}`];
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
  list.selected = updates[0]?.name ?? '';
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
    fill
  >
    <template #actions>
      <UiButton v-if="lists.data?.length" :icon="RefreshCw" :busy="update.pending" @click="update.run({})">
        Update all
      </UiButton>
      <UiButton variant="primary" :icon="Plus" @click="isAdding = true">Add or check a list</UiButton>
    </template>
    <ActionStatus :action="update" />
    <UiNotice v-if="problems.length > 0" tone="warn" :title="`${plural(problems.length, 'list')} could not be updated`">
      <ul>
        <li v-for="problem in problems" :key="problem"><PlainText :text="problem" /></li>
      </ul>
    </UiNotice>
    <ListView
      label="Trusted lists"
      noun="list"
      :list
      :columns="COLUMNS"
      :rows="lists"
      :key-of="({ name }) => name"
      selects-first
    >
      <template #empty>
        <EmptyState title="No trusted list is stored" :icon="ListChecks">
          Add the EU list of lists, or a list of PID providers, with the signer that its publisher announced.
        </EmptyState>
      </template>
      <template #detail="{ row }">
        <ListPane :list="row" :busy="update.pending" @update="update.run({ name: row.name, file: $event })" />
      </template>
    </ListView>
    <AddDialog v-if="isAdding" @close="closeDialog" />
  </UiPage>
</template>
