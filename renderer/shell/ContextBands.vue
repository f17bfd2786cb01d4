<script setup lang="ts">
import { Archive, History, RadioTower } from '@lucide/vue';
import { computed } from 'vue';
import { useRoute } from 'vue-router';
import { useMirror } from '../stores/mirror';
import { useSystem } from '../stores/system';
import { useViewpoint } from '../stores/viewpoint';
import { ActionStatus, PlainText, TimeText, UiButton } from '../ui';

const SIGNED = {
  'own-mirror': 'Your own mirror confirms its signer’s key.',
  'did-key': 'It is signed.',
  'snapshot-only': 'Only the snapshot itself vouches for its signer’s key.',
  nobody: 'Nobody signed it.',
};

const route = useRoute();
const system = useSystem();
const viewpoint = useViewpoint();
const { status, sync } = useMirror();

const snapshot = computed(() => status.data?.snapshot);
const isFollowed = computed(() => route.meta.page?.followsViewpoint);
</script>

<template>
  <p v-if="system.network" class="print-only muted">
    Trustdesk, on <PlainText :text="`${system.network.name} (${system.network.baseUrl})`" />
  </p>
  <div v-if="system.network?.kind === 'production'" class="row nowrap band production">
    <RadioTower aria-hidden="true" />
    <p>
      <strong>Production.</strong> What you sign on <PlainText :text="system.network.name" /> is public and permanent.
    </p>
  </div>
  <div v-if="viewpoint.snapshot" class="row nowrap band" role="status">
    <Archive aria-hidden="true" />
    <p v-if="!isFollowed" class="grow">A snapshot is open, but this screen shows your own workspace.</p>
    <p v-else-if="snapshot" class="grow">
      <strong>Snapshot of <PlainText :text="snapshot.network.name" /></strong>, made
      <TimeText :time="snapshot.createdAt" relative />. {{ SIGNED[snapshot.signer?.trust ?? 'nobody'] }}{{ ' ' }}
      <RouterLink class="no-print" to="/audit/snapshots">About this snapshot</RouterLink>
    </p>
    <p v-else class="grow"><PlainText :text="status.error?.message ?? 'A snapshot is open.'" /></p>
    <UiButton compact @click="viewpoint.snapshot = undefined">Close the snapshot</UiButton>
  </div>
  <div v-if="viewpoint.at" class="row nowrap band" role="status">
    <History aria-hidden="true" />
    <p v-if="isFollowed" class="grow">
      <strong>As of <TimeText :time="viewpoint.at" />.</strong> <PlainText :text="status.data?.historyNote" />
    </p>
    <p v-else class="grow">Another date is chosen, but this screen always shows the present.</p>
    <UiButton compact @click="viewpoint.at = undefined">Back to now</UiButton>
  </div>
  <div v-if="sync.progress || sync.error" class="row nowrap band sync no-print">
    <div class="grow stack tight">
      <p v-if="sync.error && sync.error.code !== 'SYNC_INCOMPLETE'" class="muted">The last good mirror is kept.</p>
      <ActionStatus :action="sync" />
    </div>
    <UiButton v-if="sync.error" compact @click="sync.reset()">Dismiss</UiButton>
  </div>
</template>

<style scoped>
.band {
  padding: 4px 24px;
  border-bottom: var(--hairline);
  background: var(--accent-soft);
}
.print-only {
  padding: 0 24px;
}
@media screen {
  .print-only {
    display: none;
  }
}
.production {
  background: var(--production);
  color: var(--on-accent);
  print-color-adjust: exact;
}
.sync {
  align-items: flex-start;
  padding-block: 8px;
  background: var(--surface);
}
</style>
