<script setup lang="ts">
import { ShieldCheck, X } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { review } from '@renderer/review';
import { toast } from '@renderer/stores/notices';
import { useVerifying } from '@renderer/stores/verifying';
import {
  ActionStatus,
  DidText,
  IdText,
  NamedText,
  PlainText,
  QueryView,
  SaveButton,
  StatusBadge,
  TextField,
  TimeText,
  UiButton,
  UiCard,
  UiFact,
  UiNotice,
} from '@renderer/ui';
import type { StatusChange } from '@shared/credentials';
import { computed, ref } from 'vue';
import { useActing } from '@renderer/stores/acting';
import ClaimList from './ClaimList.vue';
import PresentButton from './held/PresentButton.vue';
import { isUnpublished, stateOf } from './state';

const CHANGES = {
  suspend: { button: 'Suspend', done: 'Suspended' },
  resume: { button: 'Resume', done: 'Resumed' },
  revoke: { button: 'Revoke', done: 'Revoked' },
};

const props = defineProps<{ id: string }>();
defineEmits<{ close: [] }>();
const acting = useActing();
const verifying = useVerifying();
const detail = useQuery('credentials.get', { id: props.id });

const isHeldHere = computed(() => acting.identities.some(({ did }) => did === detail.data?.credential.subject));

const reason = ref('');
const changeState = useAction(async (call, change: StatusChange) => {
  const proposed = await call('credentials.changeStatus', { ids: [props.id], change, reason: reason.value });
  if (proposed && !(await review(proposed))) return;
  reason.value = '';
  const { published } = (await call('credentials.get', { id: props.id })).credential;
  if (published) toast(`${CHANGES[change].done}: the published list shows it`);
});
</script>

<template>
  <UiCard role="region" aria-label="Selected credential">
    <QueryView v-slot="{ data: { credential, claims, token, file } }" :query="detail">
      <div class="row between">
        <h2 class="grow"><PlainText :text="credential.types.join(' + ')" /></h2>
        <StatusBadge v-bind="stateOf(credential)" />
        <UiButton :icon="X" label="Close" variant="quiet" compact @click="$emit('close')" />
      </div>
      <UiNotice
        v-if="isUnpublished(credential)"
        tone="warn"
        :title="`It is ${credential.state} here, but verifiers do not see that yet`"
        role="alert"
      >
        <RouterLink :to="{ path: '/credentials/proxies', query: { as: credential.issuer.did } }"
          >Publish its status list</RouterLink
        >
      </UiNotice>
      <UiNotice
        v-else-if="credential.state === 'active' && credential.verdict !== 'valid'"
        :tone="credential.verdict === 'invalid' ? 'bad' : 'warn'"
        :title="credential.verdict === 'invalid' ? 'Verifiers refuse it' : 'It cannot be verified now'"
      >
        <NamedText :text="credential.summary" />
      </UiNotice>
      <dl class="facts">
        <UiFact label="Holder">
          <DidText :party="{ did: credential.subject, name: credential.subjectName }" short />
        </UiFact>
        <UiFact label="Issuer"><DidText :party="credential.issuer" short link /></UiFact>
        <UiFact label="Id"><IdText :value="credential.id" short what="id" /></UiFact>
        <UiFact label="Issued"><TimeText :time="credential.issuedAt" /></UiFact>
        <UiFact label="Expires"><TimeText :time="credential.expiresAt" none="Never" /></UiFact>
        <UiFact v-if="credential.changedAt" label="Changed">
          <TimeText :time="credential.changedAt" /><br /><PlainText class="muted" :text="credential.reason ?? ''" />
        </UiFact>
      </dl>
      <ClaimList :most="200" :claims />
      <div class="row">
        <SaveButton :file>Save</SaveButton>
        <UiButton :icon="ShieldCheck" @click="verifying.open({ text: token })">Verify</UiButton>
        <PresentButton v-if="isHeldHere" :token :holder="credential.subject" />
      </div>
      <TextField
        v-if="credential.changes.length > 0"
        v-model="reason"
        label="Reason for a change"
        hint="Optional. It goes into the register and the journal, and is not published."
        maxlength="500"
      />
      <div v-if="credential.changes.length > 0" class="row">
        <UiButton
          v-for="change in credential.changes"
          :key="change"
          :variant="change === 'revoke' ? 'danger' : undefined"
          @click="changeState.run(change)"
        >
          {{ CHANGES[change].button }}
        </UiButton>
      </div>
      <p v-else-if="!credential.statusListId" class="muted">It has no status entry, so it cannot be revoked.</p>
      <ActionStatus :action="changeState" />
    </QueryView>
  </UiCard>
</template>
