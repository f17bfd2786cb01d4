<script setup lang="ts">
import { useQuery, useRouteText } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { usePreferences } from '@renderer/stores/preferences';
import { useSystem } from '@renderer/stores/system';
import { ErrorNote, UiPage, UiSkeleton } from '@renderer/ui';
import { computed } from 'vue';
import AttentionList from './AttentionList.vue';
import FirstSteps from './FirstSteps.vue';
import GuidedTour from './GuidedTour.vue';
import LatestChanges from './LatestChanges.vue';
import RegistrySummary from './RegistrySummary.vue';

const system = useSystem();
const acting = useActing();
const mirror = useQuery('registry.status', {});
const isSandbox = computed(() => system.network?.kind === 'sandbox');
const preferences = usePreferences();
const tour = useRouteText('tour');
const governs = computed(() => preferences.current.purposes?.includes('govern') ?? true);
</script>

<template>
  <UiPage title="Overview" description="Who is trusted, for what, on whose word, and what needs you.">
    <GuidedTour v-if="isSandbox && (governs || tour)" />
    <FirstSteps v-else-if="!governs || (acting.ready && acting.identities.length === 0)" />
    <ErrorNote :error="mirror.error" :retry="mirror.reload" />
    <!-- The demo chain is being set up: its invitations and jobs need nobody. -->
    <UiSkeleton v-if="isSandbox && !acting.ready && !acting.error" />
    <div v-else class="split">
      <div class="stack"><AttentionList :mirror="mirror.data" /><LatestChanges /></div>
      <RegistrySummary v-if="mirror.data" :mirror="mirror.data" />
    </div>
  </UiPage>
</template>
