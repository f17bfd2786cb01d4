<script setup lang="ts">
import { useRouteText } from '@renderer/api';
import { UiPage, UiTabs } from '@renderer/ui';
import { computed } from 'vue';
import DecodePanel from './DecodePanel.vue';
import JobsPanel from './JobsPanel.vue';
import LookUpPanel from './LookUpPanel.vue';

const TABS = [
  { value: 'jobs', label: 'Jobs' },
  { value: 'lookup', label: 'Look up a hash' },
  { value: 'decode', label: 'Decode' },
] as const;

const asked = useRouteText('tab');
const hash = useRouteText('hash');
const tab = computed({
  get: () => TABS.find(({ value }) => value === asked.value)?.value ?? (hash.value ? 'lookup' : 'jobs'),
  set: (value) => (asked.value = value),
});
</script>

<template>
  <UiPage title="Activity" description="Everything that you approved, and how far it has got on the ledger.">
    <UiTabs v-model="tab" label="Transactions" :tabs="TABS">
      <template #jobs><JobsPanel /></template>
      <template #lookup><LookUpPanel /></template>
      <template #decode><DecodePanel /></template>
    </UiTabs>
  </UiPage>
</template>
