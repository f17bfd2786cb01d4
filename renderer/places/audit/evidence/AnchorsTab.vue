<script setup lang="ts">
import { Anchor } from '@lucide/vue';
import { useAction, type Caller } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { ActionStatus, OpenFileButton, UiButton, UiCard } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import AnchorJournalButton from './AnchorJournalButton.vue';
import { anchorFile, saveAndAnchor } from './signing';
import TimestampList from './TimestampList.vue';

const acting = useActing();

function useAnchoring(kind: 'snapshot' | 'report', make: (call: Caller) => Promise<FileHandle>) {
  return useAction(async (call, file?: FileHandle) => {
    const as = acting.name ?? '';
    await (file ? anchorFile(call, as, kind, file) : saveAndAnchor(call, as, kind, await make(call)));
  });
}

const snapshot = useAnchoring('snapshot', async (call) => (await call('audit.exportSnapshot', {})).file);
const report = useAnchoring('report', async (call) => {
  if (!(await call('registry.status', {})).syncedAt) await call('registry.sync', {});
  return call('audit.export', { id: (await call('audit.run', {})).id, format: 'html' });
});
</script>

<template>
  <div class="columns">
    <UiCard title="The journal" description="Checking it then shows if it was rewritten or cut short.">
      <div class="row"><AnchorJournalButton /></div>
    </UiCard>
    <UiCard title="A snapshot" description="Whoever opens it then sees since when it has existed, and on whose word.">
      <div class="row">
        <UiButton :icon="Anchor" :busy="snapshot.pending" :disabled="!acting.name" @click="snapshot.run()"
          >Save and anchor a snapshot</UiButton
        >
        <OpenFileButton label="Choose a snapshot" @file="snapshot.run" />
      </div>
      <ActionStatus :action="snapshot" />
    </UiCard>
    <UiCard title="An audit report" description="Anyone who holds it can then check it under Timestamps.">
      <div class="row">
        <UiButton :icon="Anchor" :busy="report.pending" :disabled="!acting.name" @click="report.run()"
          >Save and anchor a report</UiButton
        >
        <OpenFileButton label="Choose a report" @file="report.run" />
      </div>
      <ActionStatus :action="report" />
    </UiCard>
  </div>
  <TimestampList anchors />
</template>

<style scoped>
.columns {
  align-items: stretch;
}
</style>
