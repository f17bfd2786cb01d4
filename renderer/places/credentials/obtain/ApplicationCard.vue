<script setup lang="ts">
import { call, useAction, useQuery } from '@renderer/api';
import { VERDICTS, type Wording } from '@renderer/format/verdicts';
import { useVerifying } from '@renderer/stores/verifying';
import {
  ActionStatus,
  DidText,
  ErrorNote,
  FormDialog,
  IdText,
  PlainText,
  SaveButton,
  StatusBadge,
  TimeText,
  UiButton,
} from '@renderer/ui';
import type { Application, ApplicationState } from '@shared/issuance';
import { useIntervalFn } from '@vueuse/core';
import { ref } from 'vue';
import { follow } from './follow';

const POLL_MS = 5000;
const STATES: Record<ApplicationState, Wording> = {
  waiting: { word: 'Waiting', tone: 'info' },
  received: { word: 'Your turn', tone: 'warn' },
  done: { word: 'Obtained', tone: 'good' },
  declined: { word: 'Declined', tone: 'bad' },
};

const { application, isOpen } = defineProps<{ application: Application; isOpen: boolean }>();
const emit = defineEmits<{ open: [] }>();
const { id } = application;
const verifying = useVerifying();

const obtained = useQuery('issuance.obtained', () => (isOpen && application.mayHoldCredentials ? { id } : undefined), {
  live: false,
});
const goOn = useAction(async (ask) => {
  poll.reset();
  await follow(ask, id);
  emit('open');
});
// It only collects, and never opens a review or asks for a passphrase by itself.
const poll = useAction(async () => {
  const { review } = await call('issuance.advance', { id });
  if (review) await call('jobs.discard', { reviewId: review.id });
});
useIntervalFn(
  () => application.state !== 'waiting' || document.hidden || goOn.pending || poll.error || poll.run(),
  POLL_MS,
);

const isForgetting = ref(false);
const forget = useAction((ask) => ask('issuance.forget', { id }));
</script>

<template>
  <li class="stack tight">
    <div class="row between">
      <strong class="grow"><PlainText :text="application.what" /></strong>
      <StatusBadge :tone="STATES[application.state].tone">{{ STATES[application.state].word }}</StatusBadge>
    </div>
    <p class="row muted">
      <DidText :did="application.applicant.did" :name="application.applicant.name" short />
      <PlainText :text="`asked ${application.issuer}`" />
      <TimeText :time="application.createdAt" relative />
    </p>
    <p role="status"><PlainText :text="application.next" /></p>
    <p v-if="application.fingerprint && application.state === 'waiting'">
      If the administrator asks for the fingerprint of your signing key, read out this one:
      <IdText :value="application.fingerprint" what="fingerprint" />
    </p>
    <p v-if="obtained.data?.length === 0" class="muted">No credential has arrived.</p>
    <div v-for="{ token, file, report } in obtained.data" :key="file.id" class="row">
      <StatusBadge :tone="VERDICTS[report.verdict].tone">{{ VERDICTS[report.verdict].word }}</StatusBadge>
      <PlainText class="grow" :text="report.types.at(-1)" />
      <UiButton compact @click="verifying.open({ text: token })">Open in Verify</UiButton>
      <SaveButton :file compact />
    </div>
    <div class="row">
      <UiButton v-if="application.state === 'received'" variant="primary" :busy="goOn.pending" @click="goOn.run()"
        >Go on</UiButton
      >
      <UiButton v-else-if="application.state === 'waiting'" :busy="goOn.pending" @click="goOn.run()"
        >Check now</UiButton
      >
      <UiButton v-else-if="application.mayHoldCredentials && !isOpen" @click="emit('open')"
        >Show the credentials</UiButton
      >
      <UiButton variant="quiet" @click="isForgetting = true">Forget</UiButton>
    </div>
    <ActionStatus :action="goOn" />
    <ErrorNote :error="poll.error ?? obtained.error" />
    <FormDialog
      v-if="isForgetting"
      title="Forget this application?"
      submit="Forget"
      danger
      :action="forget"
      @close="isForgetting = false"
    >
      <p>
        Its credentials are deleted here, and one that is still to come cannot be collected. The registries do not
        change.
      </p>
    </FormDialog>
  </li>
</template>
