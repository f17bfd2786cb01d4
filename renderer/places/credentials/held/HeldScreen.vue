<script setup lang="ts">
import { Plus, Wallet } from '@lucide/vue';
import { call, useAction, useList, useNewestRows, useRouteText } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { EmptyState, ErrorNote, ListView, NoIdentity, UiButton, UiPage, type Column } from '@renderer/ui';
import type { Application } from '@shared/issuance';
import { useIntervalFn } from '@vueuse/core';
import { ref } from 'vue';
import ApplicationPane from './ApplicationPane.vue';
import { STATES } from './follow';
import ObtainDialog from './ObtainDialog.vue';
import PresentButton from './PresentButton.vue';
import SignedPresentation from './SignedPresentation.vue';

const POLL_MS = 5000;
const COLUMNS: Column<Application>[] = [
  { key: 'what', label: 'What', grow: 1.5 },
  { key: 'holder', label: 'Holder', party: ({ applicant }) => applicant },
  { key: 'issuer', label: 'From', optional: true, text: ({ issuer }) => new URL(issuer).host },
  { key: 'asked', label: 'Asked', width: 110, optional: true, day: ({ createdAt }) => createdAt },
  { key: 'state', label: 'State', width: 124, badge: ({ state }) => STATES[state] },
];

const acting = useActing();
const list = useList('id');
const applications = useNewestRows('issuance.applications', {}, list);

// A link that the system hands over only fills in the field: its host learns nothing until the user says so.
const handedOver = useRouteText('offer');
const isObtaining = ref(false);

function close(id?: string): void {
  [isObtaining.value, handedOver.value] = [false, ''];
  if (id) list.reveal(id);
}

// It only collects, and never opens a review or asks for a passphrase by itself.
const poll = useAction(async () => {
  for (const { id } of applications.data?.items.filter(({ state }) => state === 'waiting') ?? []) {
    const { review } = await call('issuance.advance', { id });
    if (review) await call('jobs.discard', { reviewId: review.id });
  }
});
useIntervalFn(() => document.hidden || poll.run(), POLL_MS);
</script>

<template>
  <UiPage
    title="Held credentials"
    description="What our identities have asked of issuers: credentials, onboarding and accreditations."
    fill
  >
    <template v-if="acting.identity" #actions>
      <PresentButton />
      <UiButton variant="primary" :icon="Plus" @click="isObtaining = true">Obtain</UiButton>
    </template>
    <SignedPresentation />
    <ErrorNote :error="poll.error" />
    <NoIdentity v-if="acting.ready && !acting.identity" to="hold a credential" />
    <ListView
      v-else
      label="Held credentials"
      noun="application"
      :list
      :columns="COLUMNS"
      :rows="applications"
      selects-first
    >
      <template #empty>
        <EmptyState title="Nothing has been asked for yet" :icon="Wallet">
          Choose Obtain, and paste an issuer’s offer or address. What arrives is kept here, and can be presented.
        </EmptyState>
      </template>
      <template #detail="{ row }"><ApplicationPane :application="row" /></template>
    </ListView>
    <ObtainDialog v-if="acting.identity && (isObtaining || handedOver)" :key="handedOver" :handed-over @close="close" />
  </UiPage>
</template>
