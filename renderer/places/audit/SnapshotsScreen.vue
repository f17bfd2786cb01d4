<script setup lang="ts">
import { Archive } from '@lucide/vue';
import { useAction, useRouteFile, useRouteText } from '@renderer/api';
import { useMirror } from '@renderer/stores/mirror';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { ActionStatus, FileDrop, UiButton, UiPage } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { computed } from 'vue';
import ExportDialog from './ExportDialog.vue';
import LedgerCheckCard from './LedgerCheckCard.vue';
import SnapshotFacts from './SnapshotFacts.vue';

const viewpoint = useViewpoint();
const { status } = useMirror();
const snapshot = computed(() => (viewpoint.snapshot ? status.data?.snapshot : undefined));
const dialog = useRouteText('do');

const open = useAction(async (call, file: FileHandle) => {
  viewpoint.snapshot = (await call('audit.openSnapshot', { file })).id;
});
useRouteFile(open.run);
</script>

<template>
  <UiPage title="Snapshots" description="A snapshot is the whole registry and its history in one file.">
    <template #actions>
      <UiButton v-if="snapshot" variant="primary" to="/audit">See its findings</UiButton>
      <UiButton v-if="!viewpoint.snapshot" :icon="Archive" @click="dialog = 'export'">Export a snapshot…</UiButton>
    </template>
    <FileDrop label="Open a snapshot" @update:file="open.run">
      <p v-if="!snapshot">Organisations, Verify and Audit then show what it holds. It needs no keys and no network.</p>
    </FileDrop>
    <ActionStatus :action="open" />
    <template v-if="snapshot">
      <SnapshotFacts :snapshot role="region" aria-label="Snapshot" />
      <LedgerCheckCard :key="snapshot.id" :snapshot="snapshot.id" />
    </template>
    <ExportDialog
      v-if="dialog === 'export'"
      title="Export a snapshot"
      description="One file with the whole mirror and its history. It holds no private key, proxy secret, local name or note."
      may-sign
      anchor-as="snapshot"
      :make="async (call, { as }) => (await call('audit.exportSnapshot', { as })).file"
      @close="dialog = ''"
    />
  </UiPage>
</template>
