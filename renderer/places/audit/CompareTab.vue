<script setup lang="ts">
import { GitCompareArrows } from '@lucide/vue';
import { useAction, usePagedRows } from '@renderer/api';
import { useMirror } from '@renderer/stores/mirror';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { ActionStatus, EmptyState, PlainText, UiButton, UiCard, UiNotice } from '@renderer/ui';
import type { SnapshotInfo, View } from '@shared/registry';
import { shallowReactive, watch } from 'vue';
import ChangeTable from './ChangeTable.vue';
import SideFields from './SideFields.vue';

interface Side {
  day: string;
  time: string;
  snapshot?: SnapshotInfo;
}

const viewpoint = useViewpoint();
const { status } = useMirror();
const from = shallowReactive<Side>({ day: '', time: '' });
const to = shallowReactive<Side>({ day: '', time: '' });

function viewOf({ day, time, snapshot }: Side, otherwise?: string): View {
  if (day)
    return {
      at: new Date(`${day}T${time || '23:59:59'}Z`).toISOString(),
      snapshot: snapshot?.id ?? viewpoint.snapshot,
    };
  return snapshot ? { snapshot: snapshot.id } : { at: otherwise, snapshot: viewpoint.snapshot };
}

const compare = useAction(async (call) => {
  const sides = { from: viewOf(from, status.data?.historyFrom), to: viewOf(to) };
  return { sides, caveats: (await call('registry.compare', { ...sides, limit: 1 })).caveats };
});
const rows = usePagedRows('registry.compare', () => compare.result?.sides);
watch([from, to, () => viewpoint.snapshot], () => compare.reset());
</script>

<template>
  <UiCard class="no-print">
    <form class="stack" @submit.prevent="compare.run()">
      <div class="columns">
        <SideFields
          v-model:day="from.day"
          v-model:time="from.time"
          v-model:snapshot="from.snapshot"
          label="From"
          hint="Empty: the first sync."
        />
        <SideFields
          v-model:day="to.day"
          v-model:time="to.time"
          v-model:snapshot="to.snapshot"
          label="To"
          hint="Empty: the latest state."
        />
      </div>
      <div class="row">
        <UiButton variant="primary" type="submit" :icon="GitCompareArrows" :busy="compare.pending">Compare</UiButton>
      </div>
      <ActionStatus :action="compare" />
    </form>
  </UiCard>
  <template v-if="compare.result">
    <UiNotice v-if="compare.result.caveats.length > 0" tone="warn" title="What limits this comparison">
      <p v-for="caveat in compare.result.caveats" :key="caveat"><PlainText :text="caveat" /></p>
    </UiNotice>
    <ChangeTable label="Differences" :rows>
      <template #empty><EmptyState title="Nothing changed between the two" :icon="GitCompareArrows" /></template>
    </ChangeTable>
  </template>
</template>
