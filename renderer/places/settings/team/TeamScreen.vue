<script setup lang="ts">
import { useRouteText } from '@renderer/api';
import { UiPage, UiTabs } from '@renderer/ui';
import TeamTab from './TeamTab.vue';
import RecordsTab from './RecordsTab.vue';

const TABS = [
  { value: 'team', label: 'Members and rules' },
  { value: 'records', label: 'Shared records' },
];

const tab = useRouteText('tab');
</script>

<template>
  <UiPage title="Team" description="The people who approve acts, and the records that they share.">
    <UiTabs v-model="tab" label="Team" :tabs="TABS">
      <template #team><TeamTab /></template>
      <template #records><RecordsTab /></template>
    </UiTabs>
  </UiPage>
</template>
