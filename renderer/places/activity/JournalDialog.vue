<script setup lang="ts">
import { Anchor } from '@lucide/vue';
import { useAction } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import {
  ActionStatus,
  IdText,
  OpenFileButton,
  OrganisationField,
  PlainText,
  SaveButton,
  TextField,
  TimeText,
  UiButton,
  UiDialog,
  UiNotice,
} from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { inConsole } from '@shared/console-words';
import { plural } from '@shared/text';
import { computed, ref } from 'vue';
import { useSigning } from '../audit/evidence/signing';

defineEmits<{ close: [] }>();
const acting = useActing();
const notedHead = ref('');
const anchoredBy = ref('');

const check = useAction(async (call, file?: FileHandle) => {
  const checked = await call('jobs.checkJournal', {
    file,
    head: notedHead.value || undefined,
    anchoredBy: [anchoredBy.value.trim()].filter(Boolean),
  });
  const lastAnchor = checked.anchors.toSorted((one, other) => one.sequence - other.sequence).at(-1);
  return { ...checked, name: file?.name ?? 'The journal', lastAnchor };
});
const result = computed(() => check.result);
const anchor = useSigning(async (call, as) => (await call('timestamps.anchorJournal', { as })).review);
</script>

<template>
  <UiDialog
    open
    wide
    title="The journal"
    description="Each signature is recorded before it is used, in a chain that shows any later change."
    @update:open="$emit('close')"
    @submit="check.run()"
  >
    <div class="fields">
      <TextField
        v-model="notedHead"
        label="A head that you noted earlier"
        hint="Optional. It must still be in the chain."
        maxlength="200"
        mono
      />
      <OrganisationField
        v-model="anchoredBy"
        label="Anchored by"
        hint="Optional. Its anchors are looked for on the ledger."
        maxlength="200"
      />
    </div>
    <div class="row">
      <UiButton variant="primary" type="submit" :busy="check.pending">Check the journal</UiButton>
      <OpenFileButton label="Check a saved journal" @file="check.run" />
    </div>
    <ActionStatus :action="check" />
    <UiNotice
      v-if="result?.intact"
      :tone="result.notes.length > 0 ? 'warn' : 'good'"
      :title="`${result.name} is intact: ${plural(result.entries, 'entry', 'entries')}`"
      role="status"
    >
      <p v-if="result.head">Head: <IdText :value="result.head.hash" what="head" /></p>
      <p v-if="result.lastAnchor">
        Entry {{ result.lastAnchor.sequence }} was anchored on the ledger at <TimeText :time="result.lastAnchor.at" />.
      </p>
      <p v-else-if="result.head">
        Keep the head elsewhere, or anchor it: only that shows a chain that was rebuilt whole.
      </p>
      <p v-for="note in result.notes" :key="note"><PlainText :text="inConsole(note)" /></p>
    </UiNotice>
    <UiNotice
      v-else-if="result"
      tone="bad"
      :title="`${result.name} is not intact`"
      :text="result.faults"
      role="alert"
    />
    <ActionStatus :action="anchor" />
    <template #actions>
      <UiButton :icon="Anchor" :action="anchor" :disabled="!acting.name">Anchor the journal</UiButton>
      <SaveButton :file="(call) => call('jobs.exportJournal', { format: 'csv' })">Save all as CSV</SaveButton>
      <SaveButton :file="(call) => call('jobs.exportJournal', { format: 'jsonl' })">Save all, to be checked</SaveButton>
    </template>
  </UiDialog>
</template>
