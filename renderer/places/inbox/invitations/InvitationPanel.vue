<script setup lang="ts">
import { useAction, useQuery } from '@renderer/api';
import { revocationPath } from '@renderer/format/identifiers';
import { review } from '@renderer/review';
import {
  ActionStatus,
  DidText,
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
import { describeTerms } from '@shared/chain-words';
import { describeParticulars } from '@shared/names';
import { computed, ref } from 'vue';
import { isOpen, needsFingerprint, stageOf } from './stages';

const props = defineProps<{ id: string }>();

const query = useQuery('chain.invitations', () => ({ ids: [props.id], refresh: false }));
const invitation = computed(() => query.data?.items[0]);

const fingerprint = ref('');
const confirm = useAction((call) => call('chain.confirmKey', { id: props.id, fingerprint: fingerprint.value }));
const withdraw = useAction(async (call) => review(await call('chain.withdraw', { id: props.id })));
</script>

<template>
  <UiCard title="Invitation">
    <QueryView :query>
      <div v-if="invitation" class="stack">
        <p class="row" role="status">
          <StatusBadge v-bind="stageOf(invitation)" />
          <PlainText :text="invitation.next" />
        </p>
        <dl class="facts">
          <UiFact label="To"><DidText :party="invitation" link /></UiFact>
          <UiFact label="From"><DidText :party="invitation.from" short link /></UiFact>
          <UiFact
            :label="invitation.purpose === 'accredit' ? 'As' : `To ${invitation.purpose} as`"
            :text="describeTerms({ ...invitation, expires: undefined })"
          />
          <UiFact label="Until"><TimeText :time="invitation.expires" /></UiFact>
          <UiFact v-if="invitation.acceptBy && isOpen(invitation)" label="Accept by">
            <TimeText :time="invitation.acceptBy" />
          </UiFact>
          <UiFact
            v-if="describeParticulars(invitation.particulars)"
            label="Published as"
            :text="describeParticulars(invitation.particulars)"
          />
          <UiFact label="Made"><TimeText :time="invitation.created" /></UiFact>
          <UiFact v-if="invitation.keyCheck === 'confirmed'" label="Keys">
            The DID was registered with the keys that we expected.
          </UiFact>
          <UiFact v-else-if="invitation.encrypted && isOpen(invitation)" label="File">
            Encrypted to the organisation’s card, so it can go by mail.
          </UiFact>
        </dl>
        <UiNotice
          v-if="invitation.secret && invitation.stage === 'invited'"
          tone="warn"
          title="This invitation is a secret"
        >
          Whoever holds it can register the DID with keys of their own. Send it by a confidential channel.
        </UiNotice>

        <form v-if="needsFingerprint(invitation)" class="stack" @submit.prevent="confirm.run()">
          <TextField
            v-model="fingerprint"
            label="Fingerprint"
            mono
            required
            :hint="
              invitation.keyCheck === 'mismatch'
                ? 'Have the organisation read out that of each key that it added since its card, and give them together.'
                : 'Have the organisation read out that of its control key, by phone or in person.'
            "
          />
          <div class="row">
            <UiButton type="submit" variant="primary" :busy="confirm.pending">Confirm the key</UiButton>
            <UiButton :to="revocationPath(invitation.did)">Revoke…</UiButton>
          </div>
          <ActionStatus :action="confirm" />
        </form>

        <div v-if="isOpen(invitation) || invitation.stage === 'lapsed'" class="row">
          <template v-if="isOpen(invitation)">
            <UiButton
              v-if="invitation.identity"
              variant="primary"
              :to="{ path: '/inbox/accept', query: { invitation: id } }"
            >
              <PlainText :text="`Accept as ${invitation.identity}`" />
            </UiButton>
            <SaveButton
              :variant="invitation.identity ? undefined : 'primary'"
              :file="(call) => call('chain.exportInvitation', { id })"
            >
              Save the invitation
            </SaveButton>
          </template>
          <UiButton v-if="invitation.purpose !== 'renew'" :action="withdraw">Withdraw</UiButton>
        </div>
        <ActionStatus :action="withdraw" />
      </div>
    </QueryView>
  </UiCard>
</template>
