<script setup lang="ts">
import { UiPage } from '@renderer/ui';
import RecordsTab from './RecordsTab.vue';
import TeamTab from './TeamTab.vue';
</script>

<template>
  <UiPage title="Team" description="The people who approve acts, and the records that they share.">
    <TeamTab />
    <RecordsTab />
  </UiPage>
</template>
