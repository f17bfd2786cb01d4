<script setup lang="ts">
import { UiPage } from '@renderer/ui';
import RecordsCards from './RecordsCards.vue';
import TeamCards from './TeamCards.vue';
</script>

<template>
  <UiPage title="Team" description="The people who approve acts, and the records that they share.">
    <TeamCards />
    <RecordsCards />
  </UiPage>
</template>
