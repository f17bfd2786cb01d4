<script setup lang="ts">
import { useAction, useQuery, type Caller } from '@renderer/api';
import { review } from '@renderer/review';
import { toast } from '@renderer/stores/notices';
import {
  ActionStatus,
  ConfirmButton,
  DidText,
  PlainText,
  QueryView,
  StatusBadge,
  TextField,
  TimeText,
  UiButton,
  UiCard,
  UiFact,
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
const isApproving = ref(false);

function approved(): void {
  isApproving.value = false;
  toast('Approved. The applicant can collect it.');
}

const approve = useAction(async (call) => {
  if (!checked.data?.offered) isApproving.value = true;
  else if (await review(await call('issuance.approve', { id: request.id }))) approved();
});

const reason = ref('');
async function decline(call: Caller): Promise<void> {
  await call('issuance.decline', { id: request.id, reason: reason.value });
  toast('Declined the request');
}
</script>

<template>
  <UiCard title="Request">
    <template #actions>
      <StatusBadge v-bind="REQUEST_STATES[request.state]" />
    </template>
    <dl class="facts">
      <UiFact label="Who"><DidText :party="request.applicant" /></UiFact>
      <UiFact v-if="request.client && request.client.id !== request.applicant.did" label="Wallet" class="stack tight">
        <div v-if="!request.client.isProved"><StatusBadge tone="warn" word="Only its own word" /></div>
        <PlainText class="mono" :text="request.client.id" />
      </UiFact>
      <UiFact v-if="request.client?.name" label="Calls itself" :text="request.client.name" />
      <UiFact label="Asks for" :text="describeRequest(request)" />
      <UiFact v-if="request.granted" label="Granted" :text="request.granted" />
      <UiFact v-if="checked.data?.offered" label="We offered" :text="checked.data.offered" />
      <UiFact label="Of"><DidText :party="request.issuer" short /></UiFact>
      <UiFact label="Asked"><TimeText :time="request.createdAt" /></UiFact>
      <UiFact v-if="isWaiting || request.state === 'ready'" label="Expires">
        <TimeText :time="request.expiresAt" />
      </UiFact>
    </dl>
    <UiNotice v-if="request.note" :tone="isWaiting ? 'warn' : 'neutral'" :text="inConsole(request.note)" />

    <template v-if="isWaiting">
      <h3>What it proved</h3>
      <QueryView v-slot="{ data }" :query="checked">
        <ul class="divided" aria-label="What it proved">
          <li v-for="({ status, message }, index) in data.checks" :key="index" class="stack tight">
            <div>
              <StatusBadge v-bind="PROOFS[status]" />
            </div>
            <PlainText :text="message" />
          </li>
        </ul>
      </QueryView>
      <div class="row">
        <UiButton variant="primary" :disabled="!isSound" :action="approve">Approve</UiButton>
        <ConfirmButton label="Decline" title="Decline the request" submit="Decline" :work="decline">
          <TextField
            v-model="reason"
            label="Reason"
            hint="The applicant is told this, and can ask again."
            maxlength="500"
          />
        </ConfirmButton>
      </div>
      <ActionStatus :action="approve" />
    </template>
    <ApproveDialog
      v-if="isApproving"
      :request
      :own="service.data?.identity"
      @close="isApproving = false"
      @approved="approved"
    />
  </UiCard>
</template>
