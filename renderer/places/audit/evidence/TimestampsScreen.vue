<script setup lang="ts">
import { Stamp } from '@lucide/vue';
import { useAction, useList, usePagedRows, useRouteText } from '@renderer/api';
import { shorten } from '@renderer/format/identifiers';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { announce } from '@renderer/stores/notices';
import {
  ActionStatus,
  EmptyState,
  FileDrop,
  ListView,
  SegmentedControl,
  TextField,
  UiButton,
  UiCard,
  UiPage,
  type Column,
} from '@renderer/ui';
import type { Content } from '@shared/api/timestamps';
import { plural } from '@shared/text';
import { MAX_NOTE_LENGTH, type Timestamp } from '@shared/timestamps';
import { computed, ref, watch } from 'vue';
import CheckResults from './CheckResults.vue';
import { optional } from './signing';
import TimestampFacts from './TimestampFacts.vue';

const KINDS = { snapshot: 'Snapshot', report: 'Audit report', journal: 'Journal' };
const SHOWN = { '': 'All', anchors: 'Anchors' };
const nameOf = ({ fileName, anchor, note, hash }: Timestamp): string =>
  fileName ?? (anchor ? [KINDS[anchor], note].filter(Boolean).join(': ') : shorten(hash));
const COLUMNS: Column<Timestamp>[] = [
  { key: 'name', label: 'What', grow: 1.6, text: nameOf },
  { key: 'by', label: 'By', text: ({ by }) => by.name ?? shorten(by.did ?? by.address) },
  { key: 'at', label: 'When', width: 168, time: ({ at }) => at },
];

const list = useList<{ show: 'anchors' }>('id', ['show']);
const rows = usePagedRows('timestamps.list', () => ({ search: list.search, anchors: list.choices.show !== '' }));

const acting = useActing();
const hash = ref('');
const note = ref('');

const check = useAction(async (call, files: Content[]) => {
  const checks = await call('timestamps.check', { files });
  announce(
    `${checks.filter(({ status }) => status === 'timestamped').length} of ${plural(files.length, 'file')} timestamped`,
  );
  rows.reload();
  return { files, checks };
});
const absent = computed(
  () => check.result?.files.filter((_, index) => check.result?.checks[index]?.status === 'absent') ?? [],
);

const add = useAction(async (call) => {
  const { files = [] } = check.result ?? {};
  const planned = await call('timestamps.add', {
    as: acting.name ?? '',
    files: absent.value,
    note: optional(note.value),
  });
  if (planned.review && !(await review(planned.review))) return;
  note.value = '';
  await check.run(files);
});

function checkAnew(files: Content[]): void {
  add.reset();
  check.reset();
  void check.run(files);
}

watch(useRouteText('hash'), (asked) => asked && checkAnew([{ hash: (hash.value = asked) }]), { immediate: true });
</script>

<template>
  <UiPage
    title="Timestamps"
    description="Prove later that a file existed. What goes on the ledger is public for good."
    fill
  >
    <template #actions><UiButton variant="quiet" to="/audit/algorithms">Hash algorithms</UiButton></template>
    <div class="split">
      <FileDrop label="Choose files" multiple folder @update:files="checkAnew">
        <p>
          See whether, when and by whom files were timestamped, then timestamp those that were not. Only their hashes
          leave this computer.
        </p>
      </FileDrop>
      <UiCard>
        <form class="row bottom" @submit.prevent="checkAnew([{ hash }])">
          <TextField v-model="hash" class="grow" label="Or look up a hash" maxlength="300" mono />
          <UiButton type="submit" :disabled="!hash.trim()">Look up</UiButton>
        </form>
      </UiCard>
    </div>
    <ActionStatus :action="check" />
    <CheckResults v-if="check.result" :checks="check.result.checks" />
    <form v-if="absent.length > 0 && acting.name" class="row bottom" @submit.prevent="add.run()">
      <TextField v-model="note" class="grow" label="Public note (optional)" :maxlength="MAX_NOTE_LENGTH" />
      <UiButton type="submit" variant="primary" :icon="Stamp" :busy="add.pending">
        Timestamp {{ plural(absent.length, 'file') }} as {{ acting.name }}
      </UiButton>
    </form>
    <ActionStatus :action="add" />
    <ListView label="Timestamps" noun="timestamp" :list :columns="COLUMNS" :rows>
      <template #filters><SegmentedControl v-model="list.choices.show" label="Show" :options="SHOWN" /></template>
      <template #empty>
        <EmptyState title="None yet" :icon="Stamp">
          What you write, check or sync is kept here, and can be read offline.
        </EmptyState>
      </template>
      <template #detail="{ row }">
        <UiCard role="region" aria-label="Timestamp">
          <TimestampFacts :timestamp="row" />
        </UiCard>
      </template>
    </ListView>
  </UiPage>
</template>

<style scoped>
.split {
  align-items: stretch;
}
</style>
