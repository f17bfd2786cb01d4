<script setup lang="ts">
import { useRouteText } from '@renderer/api';
import { UiPage, UiTabs } from '@renderer/ui';
import InvitationList from './invitations/InvitationList.vue';
import ProposalsTab from './approvals/ProposalsTab.vue';
import CampaignsTab from './campaigns/CampaignsTab.vue';

const TABS = [
  { value: 'invitations', label: 'Invitations' },
  { value: 'proposals', label: 'Proposals' },
  { value: 'campaigns', label: 'Campaigns' },
];

const tab = useRouteText('tab');
</script>

<template>
  <UiPage title="Inbox" description="What is under way, and whose turn it is.">
    <UiTabs v-model="tab" label="Inbox" :tabs="TABS">
      <template #invitations><InvitationList /></template>
      <template #proposals><ProposalsTab /></template>
      <template #campaigns><CampaignsTab /></template>
    </UiTabs>
  </UiPage>
</template>
