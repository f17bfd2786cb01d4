<script setup lang="ts">
import { CircleCheck } from '@lucide/vue';
import { collectQueries, failureOf } from '@renderer/api';
import { AttentionCard, EmptyState, ErrorNote, PlainText, TimeText, UiCard, UiSkeleton } from '@renderer/ui';
import { inConsole } from '@shared/console-words';
import type { MirrorStatus } from '@shared/registry';
import { plural } from '@shared/text';
import { computed } from 'vue';
import UnfinishedJobsCard from '../activity/UnfinishedJobsCard.vue';
import AlertsCard from '../audit/AlertsCard.vue';
import NewsCard from '../audit/NewsCard.vue';
import RebuildCard from '../audit/RebuildCard.vue';
import UnpublishedCard from '../credentials/UnpublishedCard.vue';
import ApplicationsCard from '../credentials/held/ApplicationsCard.vue';
import ProposalsCard from '../inbox/approvals/ProposalsCard.vue';
import InvitationsCard from '../inbox/invitations/InvitationsCard.vue';
import RequestsCard from '../inbox/requests/RequestsCard.vue';
import BackupReminder from '../settings/keys/BackupReminder.vue';
import OtherNetworks from '../settings/keys/OtherNetworks.vue';
import DueCards from './DueCards.vue';

defineProps<{ mirror?: MirrorStatus }>();

// A card that is still reading, or could not read, shows nothing. That must not pass for "nothing needs you".
const queries = collectQueries();
const isReading = computed(() => [...queries].some(({ loading, data }) => loading && data === undefined));
const failure = computed(() => failureOf(queries));
</script>

<template>
  <section class="stack list" aria-label="What needs you">
    <h2 class="visually-hidden">What needs you</h2>
    <AttentionCard v-if="mirror?.unfinished?.error" tone="neutral" title="The last sync did not finish">
      <p><PlainText :text="mirror.unfinished.error" /></p>
      <p v-if="mirror.syncedAt" class="muted">What you see was read <TimeText :time="mirror.syncedAt" relative />.</p>
    </AttentionCard>
    <AttentionCard
      v-if="mirror?.gaps.length"
      tone="warn"
      :title="`The mirror has ${plural(mirror.gaps.length, 'gap')}`"
    >
      <p v-for="gap in mirror.gaps.slice(0, 3)" :key="gap"><PlainText :text="inConsole(gap)" /></p>
    </AttentionCard>
    <OtherNetworks />
    <DueCards />
    <InvitationsCard />
    <ProposalsCard />
    <RebuildCard />
    <AlertsCard />
    <NewsCard />
    <UnpublishedCard />
    <BackupReminder />
    <ApplicationsCard />
    <RequestsCard />
    <UnfinishedJobsCard />
    <ErrorNote v-if="failure.error" :error="failure.error" :retry="failure.reload" />
    <UiCard v-else class="calm">
      <UiSkeleton v-if="isReading" />
      <EmptyState v-else title="Nothing needs you" :icon="CircleCheck">
        <template v-if="mirror?.syncedAt"
          >The registry was last checked <TimeText :time="mirror.syncedAt" relative />.</template
        >
        <template v-else>Sync the mirror to be told of expiries, and of changes that you did not make.</template>
      </EmptyState>
    </UiCard>
  </section>
</template>

<style scoped>
.list:has([data-attention]) > .calm {
  display: none;
}
</style>
