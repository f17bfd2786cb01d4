<script setup lang="ts">
import { ShieldCheck } from '@lucide/vue';
import { useAction, useQuery } from '@renderer/api';
import { VERDICTS } from '@renderer/format/verdicts';
import { useVerifying } from '@renderer/stores/verifying';
import {
  ActionStatus,
  DidText,
  ErrorNote,
  IdText,
  PlainText,
  RemoveButton,
  SaveButton,
  StatusBadge,
  UiButton,
  UiCard,
  UiFact,
} from '@renderer/ui';
import type { Application } from '@shared/issuance';
import { follow } from './follow';
import PresentButton from './PresentButton.vue';

const { application } = defineProps<{ application: Application }>();
const { id } = application;
const verifying = useVerifying();

const obtained = useQuery('issuance.obtained', () => (application.mayHoldCredentials ? { id } : undefined), {
  live: false,
});
const goOn = useAction((call) => follow(call, id));
</script>

<template>
  <UiCard :title="application.what" aria-label="Selected application">
    <template #actions>
      <RemoveButton noun="application" :name="application.what" :work="(call) => call('issuance.forget', { id })">
        Its credentials are deleted here, and one that is still to come cannot be collected. The registries do not
        change.
      </RemoveButton>
    </template>
    <p role="status"><PlainText :text="application.next" /></p>
    <dl class="facts">
      <UiFact label="Holder"><DidText :party="application.applicant" short /></UiFact>
      <UiFact label="From" :text="application.issuer" />
    </dl>
    <p v-if="application.fingerprint && application.state === 'waiting'">
      If the administrator asks for the fingerprint of your signing key, read out this one:
      <IdText :value="application.fingerprint" what="fingerprint" />
    </p>
    <p v-if="obtained.data?.length === 0" class="muted">No credential has arrived.</p>
    <div v-for="{ token, file, report } in obtained.data" :key="file.id" class="stack tight">
      <p class="row">
        <StatusBadge v-bind="VERDICTS[report.verdict]" />
        <PlainText class="grow" :text="report.types.at(-1)" />
      </p>
      <div class="row">
        <SaveButton :file />
        <UiButton :icon="ShieldCheck" @click="verifying.open({ text: token })">Verify</UiButton>
        <PresentButton :token :holder="application.applicant.did" />
      </div>
    </div>
    <div v-if="application.state === 'received' || application.state === 'waiting'">
      <UiButton variant="primary" :action="goOn">
        {{ application.state === 'waiting' ? 'Check now' : 'Go on' }}
      </UiButton>
    </div>
    <ActionStatus :action="goOn" />
    <ErrorNote :error="obtained.error" :retry="obtained.reload" />
  </UiCard>
</template>
