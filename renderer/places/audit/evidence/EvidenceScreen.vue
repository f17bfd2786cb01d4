<script setup lang="ts">
import { useRouteText } from '@renderer/api';
import { UiPage, UiTabs } from '@renderer/ui';
import { computed } from 'vue';
import AlgorithmsTab from './AlgorithmsTab.vue';
import AnchorsTab from './AnchorsTab.vue';
import CasesTab from './CasesTab.vue';
import FilesTab from './FilesTab.vue';
import RecordsTab from './RecordsTab.vue';

const TABS = [
  { value: 'files', label: 'Timestamps' },
  { value: 'records', label: 'Records' },
  { value: 'cases', label: 'Case files' },
  { value: 'anchors', label: 'Anchors' },
  { value: 'algorithms', label: 'Hash algorithms' },
];

const asked = useRouteText('tab');
const tab = computed({
  get: () => TABS.find(({ value }) => value === asked.value)?.value,
  set: (value) => (asked.value = value ?? ''),
});
</script>

<template>
  <UiPage
    title="Evidence"
    description="Prove later that a file or a decision existed. What goes on the ledger is public for good."
  >
    <UiTabs v-model="tab" label="Evidence" :tabs="TABS">
      <template #files><FilesTab /></template>
      <template #records><RecordsTab /></template>
      <template #cases><CasesTab /></template>
      <template #anchors><AnchorsTab /></template>
      <template #algorithms><AlgorithmsTab /></template>
    </UiTabs>
  </UiPage>
</template>
