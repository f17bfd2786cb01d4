<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { ActionStatus, DidText, IdText, PlainText, UiButton, UiCard, UiFact, UiNotice } from '@renderer/ui';
import type { Input } from '@shared/api/index';
import type { InvitationContents } from '@shared/chain';
import { dayOf, describeTerms } from '@shared/chain-words';
import { computed } from 'vue';
import { useRouter } from 'vue-router';

const props = defineProps<{ source: Input<'chain.accept'>['source']; contents: InvitationContents }>();
const emit = defineEmits<{ close: [] }>();
const acting = useActing();
const router = useRouter();

const accept = useAction(async (call) => {
  const proposed = (await call('chain.accept', { source: props.source })).review;
  if (!proposed) return 'This was accepted before';
  return (await review(proposed)) && 'Accepted';
});

const has = (role: string): boolean => props.contents.credentials.some((credential) => credential.role === role);
const next = computed(() => {
  if (has('ti')) return { to: '/credentials/issue', label: 'Issue a credential' };
  return has('tao') || has('root') ? { to: '/organisations/accredit', label: 'Accredit' } : undefined;
});

function describe(credential: InvitationContents['credentials'][number]): string {
  if (credential.role !== 'onboard') return describeTerms(credential);
  return `Register the DID${credential.expires ? `, by ${dayOf(credential.expires)}` : ''}`;
}

function goOn(to: string): void {
  acting.name = props.contents.identity;
  void router.push(to);
}
</script>

<template>
  <UiCard title="Invitation">
    <div class="form">
      <dl class="facts">
        <UiFact label="For"><DidText :party="{ did: contents.did, name: contents.identity }" /></UiFact>
        <template v-for="(credential, index) in contents.credentials" :key="index">
          <UiFact v-if="credential.from.did !== contents.credentials[index - 1]?.from.did" label="From">
            <DidText :party="credential.from" link />
          </UiFact>
          <UiFact :label="credential.role === 'onboard' ? 'Authorises' : 'Offers'" :text="describe(credential)" />
        </template>
      </dl>

      <div role="status">
        <UiNotice v-if="accept.result" tone="good" :title="accept.result">
          <template v-if="has('onboard') && contents.fingerprint">
            If the accreditor asks for your key’s fingerprint, read out this one:
            <IdText :value="contents.fingerprint" what="fingerprint" />
          </template>
        </UiNotice>
        <p v-else class="muted">Its signatures and its path to a root are checked before anything is signed.</p>
      </div>
      <div class="row">
        <UiButton v-if="!accept.result" variant="primary" :action="accept">Review and accept</UiButton>
        <UiButton v-else-if="next" variant="primary" @click="goOn(next.to)">
          <PlainText :text="`${next.label} as ${contents.identity}`" />
        </UiButton>
        <UiButton @click="emit('close')">Open another</UiButton>
      </div>
      <ActionStatus :action="accept" />
    </div>
  </UiCard>
</template>
