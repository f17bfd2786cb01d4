<script setup lang="ts">
import { useAction, useQuery } from '@renderer/api';
import { review } from '@renderer/review';
import { toast } from '@renderer/stores/notices';
import {
  ActionStatus,
  DidText,
  FormDialog,
  PlainText,
  QueryView,
  StatusBadge,
  TextField,
  TimeText,
  UiButton,
  UiCard,
  UiNotice,
} from '@renderer/ui';
import { inConsole } from '@shared/console-words';
import { describeRequest, type IssuanceRequest } from '@shared/issuance';
import { computed, ref } from 'vue';
import ApproveDialog from './ApproveDialog.vue';
import { PROOFS, REQUEST_STATES } from './words';

const { request } = defineProps<{ request: IssuanceRequest }>();

const isWaiting = computed(() => request.state === 'waiting');
const checked = useQuery('issuance.request', () => (isWaiting.value ? { id: request.id } : undefined), { live: false });
const isSound = computed(() => checked.data?.checks.every(({ status }) => status !== 'fail'));
const service = useQuery('issuance.service', {});
const dialog = ref<'approve' | 'decline'>();

function approved(): void {
  dialog.value = undefined;
  toast('Approved. The applicant can collect it.');
}

const approve = useAction(async (call) => {
  if (!checked.data?.offered) dialog.value = 'approve';
  else if (await review(await call('issuance.approve', { id: request.id }))) approved();
});

const reason = ref('');
const decline = useAction(async (call) => {
  await call('issuance.decline', { id: request.id, reason: reason.value });
  toast('Declined the request');
  dialog.value = undefined;
});
</script>

<template>
  <UiCard title="Request">
    <template #actions>
      <StatusBadge :tone="REQUEST_STATES[request.state].tone">{{ REQUEST_STATES[request.state].word }}</StatusBadge>
    </template>
    <div class="stack">
      <dl class="facts">
        <dt>Who</dt>
        <dd><DidText :did="request.applicant.did" :name="request.applicant.name" /></dd>
        <template v-if="request.client && request.client.id !== request.applicant.did">
          <dt>Wallet</dt>
          <dd class="stack tight">
            <div v-if="!request.client.isProved"><StatusBadge tone="warn">Only its own word</StatusBadge></div>
            <PlainText class="mono" :text="request.client.id" />
          </dd>
        </template>
        <template v-if="request.client?.name">
          <dt>Calls itself</dt>
          <dd><PlainText :text="request.client.name" /></dd>
        </template>
        <dt>Asks for</dt>
        <dd><PlainText :text="describeRequest(request)" /></dd>
        <template v-if="request.granted">
          <dt>Granted</dt>
          <dd><PlainText :text="request.granted" /></dd>
        </template>
        <template v-if="checked.data?.offered">
          <dt>We offered</dt>
          <dd><PlainText :text="checked.data.offered" /></dd>
        </template>
        <dt>Of</dt>
        <dd><DidText :did="request.issuer.did" :name="request.issuer.name" short /></dd>
        <dt>Asked</dt>
        <dd><TimeText :time="request.createdAt" /></dd>
        <template v-if="isWaiting || request.state === 'ready'">
          <dt>Expires</dt>
          <dd><TimeText :time="request.expiresAt" /></dd>
        </template>
      </dl>
      <UiNotice v-if="request.note" :tone="isWaiting ? 'warn' : 'neutral'"
        ><PlainText :text="inConsole(request.note)"
      /></UiNotice>

      <template v-if="isWaiting">
        <h3>What it proved</h3>
        <QueryView v-slot="{ data }" :query="checked">
          <ul class="divided" aria-label="What it proved">
            <li v-for="({ status, message }, index) in data.checks" :key="index" class="stack tight">
              <div>
                <StatusBadge :tone="PROOFS[status].tone">{{ PROOFS[status].word }}</StatusBadge>
              </div>
              <PlainText :text="message" />
            </li>
          </ul>
        </QueryView>
        <div class="row">
          <UiButton variant="primary" :disabled="!isSound" :busy="approve.pending" @click="approve.run()"
            >Approve</UiButton
          >
          <UiButton @click="dialog = 'decline'">Decline</UiButton>
        </div>
        <ActionStatus :action="approve" />
      </template>
    </div>
    <ApproveDialog
      v-if="dialog === 'approve'"
      :request
      :own="service.data?.identity"
      @close="dialog = undefined"
      @approved="approved"
    />
    <FormDialog
      v-if="dialog === 'decline'"
      title="Decline the request"
      submit="Decline"
      danger
      :action="decline"
      @close="dialog = undefined"
    >
      <TextField
        v-model="reason"
        label="Reason"
        hint="The applicant is told this, and can ask again."
        maxlength="500"
      />
    </FormDialog>
  </UiCard>
</template>
