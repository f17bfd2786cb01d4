<script setup lang="ts">
import { useAction, useQuery } from '@renderer/api';
import { TEST_STATUSES } from '@renderer/format/verdicts';
import { ActionStatus, PlainText, SaveButton, StatusBadge, UiButton, UiCard, UiNotice } from '@renderer/ui';
import { inConsole } from '@shared/console-words';
import type { DidView } from '@shared/dids';
import { computed, ref } from 'vue';
import GrantDialog from './GrantDialog.vue';
import RecoveryKeyDialog from './RecoveryKeyDialog.vue';
import TakeOverDialog from './TakeOverDialog.vue';

const props = defineProps<{ view: DidView }>();
const dialog = ref<'grant' | 'finish' | 'replace' | 'recovery'>();
const packed = useQuery('handover.file', { as: props.view.did });
const prove = useAction((call) => call('handover.proof', { as: props.view.did }));
const hasRecoveryKey = computed(() => props.view.keys.some(({ recovery }) => recovery));
const invitations = computed(() => prove.result?.proof.invitations ?? []);

function showProof(): void {
  dialog.value = undefined;
  void prove.run();
}
</script>

<template>
  <UiCard
    title="Handover and recovery"
    description="When a key holder leaves, or a laptop is lost. No private key is copied."
  >
    <div class="row">
      <UiButton @click="dialog = 'grant'">Hand over</UiButton>
      <UiButton @click="dialog = 'finish'">Finish a handover</UiButton>
      <UiButton @click="dialog = 'replace'">Replace every key</UiButton>
      <UiButton :action="prove">Show the proof</UiButton>
      <SaveButton v-if="packed.data" :file="packed.data">Save the handover file</SaveButton>
    </div>
    <div class="row">
      <UiButton @click="dialog = 'recovery'">Make a recovery key</UiButton>
      <StatusBadge v-if="hasRecoveryKey" tone="good" word="It has a recovery key" />
      <span v-else class="muted">None that was made here is in the DID.</span>
    </div>
    <ActionStatus :action="prove" />
    <UiNotice
      v-if="prove.result === null"
      tone="neutral"
      title="No handover has been finished in this workspace"
      role="status"
    />
    <template v-else-if="prove.result">
      <UiNotice
        :tone="prove.result.proof.closed ? 'good' : 'bad'"
        :title="prove.result.proof.closed ? 'The old keys have ended' : 'The handover is not closed'"
        role="status"
      />
      <ul class="divided" aria-label="The proof">
        <li v-for="{ status, message } in prove.result.proof.checks" :key="message" class="check">
          <StatusBadge v-bind="TEST_STATUSES[status]" />
          <PlainText :text="inConsole(message)" />
        </li>
      </ul>
      <div class="row">
        <SaveButton :file="prove.result.file">Save the proof</SaveButton>
        <SaveButton
          v-if="invitations.length > 0"
          :file="(call) => call('chain.exportInvitations', { ids: [...invitations] })"
        >
          Save the invitations
        </SaveButton>
      </div>
    </template>
    <GrantDialog v-if="dialog === 'grant'" :did="view.did" @close="dialog = undefined" />
    <RecoveryKeyDialog v-if="dialog === 'recovery'" :did="view.did" @close="dialog = undefined" />
    <TakeOverDialog
      v-if="dialog === 'finish' || dialog === 'replace'"
      :view
      :kind="dialog"
      @close="dialog = undefined"
      @done="showProof"
    />
  </UiCard>
</template>

<style scoped>
.check {
  display: grid;
  grid-template-columns: 84px minmax(0, 1fr);
  justify-items: start;
  gap: 8px;
  align-items: start;
}
</style>
