<script setup lang="ts">
import { useRouteText } from '@renderer/api';
import { UiPage, UiTabs } from '@renderer/ui';
import { useRouter } from 'vue-router';
import CampaignsTab from '../campaigns/CampaignsTab.vue';
import DirectoryTab from '../directory/DirectoryTab.vue';
import AccreditForm from './AccreditForm.vue';
import ChainFilePane from './ChainFilePane.vue';
import InvitationList from './InvitationList.vue';

const TABS = [
  { value: 'new', label: 'One organisation' },
  { value: 'invitations', label: 'Invitations' },
  { value: 'file', label: 'Chain file' },
  { value: 'campaigns', label: 'Campaigns' },
  { value: 'directory', label: 'Directory' },
];

const tab = useRouteText('tab');
const router = useRouter();
const follow = (invitation: string) => router.replace({ query: { tab: 'invitations', invitation } });
</script>

<template>
  <UiPage title="Accredit" description="Reserve an accreditation, and hand the organisation its invitation.">
    <UiTabs v-model="tab" label="Ways to accredit" :tabs="TABS">
      <template #new><AccreditForm @invited="follow" /></template>
      <template #invitations><InvitationList /></template>
      <template #file><ChainFilePane /></template>
      <template #campaigns><CampaignsTab /></template>
      <template #directory><DirectoryTab /></template>
    </UiTabs>
  </UiPage>
</template>
