<script setup lang="ts">
import { useRouteText } from '@renderer/api';
import { UiPage, UiTabs } from '@renderer/ui';
import { useRouter } from 'vue-router';
import DirectoryTab from '../directory/DirectoryTab.vue';
import AccreditForm from './AccreditForm.vue';
import ChainFilePane from './ChainFilePane.vue';

const TABS = [
  { value: 'new', label: 'One organisation' },
  { value: 'file', label: 'Chain file' },
  { value: 'directory', label: 'Directory' },
];

const tab = useRouteText('tab');
const router = useRouter();
const follow = (invitation: string) => router.push({ path: '/inbox', query: { invitation } });
</script>

<template>
  <UiPage title="Accredit" description="Reserve an accreditation, and hand the organisation its invitation.">
    <UiTabs v-model="tab" label="Ways to accredit" :tabs="TABS">
      <template #new><AccreditForm @invited="follow" /></template>
      <template #file><ChainFilePane /></template>
      <template #directory><DirectoryTab /></template>
    </UiTabs>
  </UiPage>
</template>
