<script setup lang="ts">
import { useRouteText } from '@renderer/api';
import { UiPage, UiTabs } from '@renderer/ui';
import ProposalsTab from './ProposalsTab.vue';
import RecordsTab from './RecordsTab.vue';
import TeamTab from './TeamTab.vue';

const TABS = [
  { value: 'proposals', label: 'Proposals' },
  { value: 'team', label: 'Team' },
  { value: 'records', label: 'Shared records' },
];

const tab = useRouteText('tab');
</script>

<template>
  <UiPage title="Approvals" description="Acts that need more than one person, and the people who approve them.">
    <UiTabs v-model="tab" label="Approvals" :tabs="TABS">
      <template #proposals><ProposalsTab /></template>
      <template #team><TeamTab /></template>
      <template #records><RecordsTab /></template>
    </UiTabs>
  </UiPage>
</template>
