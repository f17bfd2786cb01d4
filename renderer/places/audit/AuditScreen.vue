<script setup lang="ts">
import { Archive, ScrollText } from '@lucide/vue';
import { useAction, useRouteFile, useRouteText } from '@renderer/api';
import { useMirror } from '@renderer/stores/mirror';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { ActionStatus, OpenFileButton, UiButton, UiPage, UiTabs } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import type { Reproduction } from '@shared/engagement';
import { computed, shallowRef } from 'vue';
import ChangesTab from './ChangesTab.vue';
import CompareTab from './CompareTab.vue';
import FindingsTab from './FindingsTab.vue';
import HistoryTab from './HistoryTab.vue';
import LedgerCheckCard from './LedgerCheckCard.vue';
import RegisterTab from './RegisterTab.vue';
import ReproductionTab from './ReproductionTab.vue';
import SnapshotDialog from './SnapshotDialog.vue';
import SnapshotFacts from './SnapshotFacts.vue';

const viewpoint = useViewpoint();
const { status } = useMirror();
const snapshot = computed(() => (viewpoint.snapshot ? status.data?.snapshot : undefined));
const reproduction = shallowRef<Reproduction>();

const tabs = computed(() => [
  { value: 'findings', label: 'Findings' },
  { value: 'register', label: 'Register' },
  { value: 'history', label: 'History' },
  { value: 'changes', label: 'Changes' },
  { value: 'compare', label: 'Compare' },
  ...(snapshot.value
    ? [{ value: 'snapshot', label: 'Snapshot', tone: snapshot.value.gaps.length > 0 ? ('warn' as const) : undefined }]
    : []),
  ...(reproduction.value ? [{ value: 'reproduction', label: 'Reproduced' }] : []),
]);
const askedTab = useRouteText('tab');
const tab = computed({
  get: () => tabs.value.find(({ value }) => value === askedTab.value)?.value,
  set: (value) => (askedTab.value = value ?? ''),
});

const exporting = useRouteText('export');

const open = useAction(async (call, file: FileHandle) => {
  viewpoint.snapshot = (await call('audit.openSnapshot', { file })).id;
  askedTab.value = 'snapshot';
});
useRouteFile(open.run);

const reproduce = useAction(async (call, file: FileHandle) => {
  reproduction.value = undefined;
  reproduction.value = await call('audit.reproduce', { file });
  askedTab.value = 'reproduction';
});
</script>

<template>
  <UiPage title="Audit" description="What is wrong in the registry, and what has changed. It works offline." fill>
    <template #actions>
      <UiButton v-if="!viewpoint.snapshot" variant="quiet" :icon="ScrollText" to="/activity/journal"
        >Action log</UiButton
      >
      <OpenFileButton label="Open a snapshot" :busy="open.pending" @file="open.run" />
      <OpenFileButton label="Reproduce an audit" :busy="reproduce.pending" @file="reproduce.run" />
      <UiButton v-if="!viewpoint.snapshot" :icon="Archive" @click="exporting = 'snapshot'">Export a snapshot</UiButton>
    </template>
    <ActionStatus :action="open" />
    <ActionStatus :action="reproduce" />
    <UiTabs v-model="tab" label="Audit" :tabs>
      <template #findings><FindingsTab /></template>
      <template #register><RegisterTab /></template>
      <template #history><HistoryTab /></template>
      <template #reproduction><ReproductionTab v-if="reproduction" :reproduction /></template>
      <template #changes><ChangesTab /></template>
      <template #compare><CompareTab /></template>
      <template #snapshot
        ><SnapshotFacts v-if="snapshot" :snapshot /><LedgerCheckCard
          v-if="snapshot"
          :key="snapshot.id"
          :snapshot="snapshot.id"
      /></template>
    </UiTabs>
    <SnapshotDialog :open="exporting !== ''" @update:open="exporting = ''" />
  </UiPage>
</template>
