<script setup lang="ts">
import { ShieldCheck } from '@lucide/vue';
import { useAction } from '@renderer/api';
import { formatMoment } from '@renderer/format/time';
import type { Wording } from '@renderer/format/verdicts';
import { toast } from '@renderer/stores/notices';
import { useVerifying } from '@renderer/stores/verifying';
import {
  CopyButton,
  DidText,
  ErrorNote,
  NamedText,
  PlainText,
  TimeText,
  UiButton,
  UiCard,
  UiFact,
  UiNotice,
} from '@renderer/ui';
import type { LoginAttempt, LoginFlow } from '@shared/gateway/login-attempt';

const FLOWS: Record<LoginFlow, string> = {
  'cross-device': 'QR code',
  'same-device': 'Wallet on the same device',
  callback: 'QR code or link, with a callback',
  vp_token: 'A machine’s presentation',
  'token-exchange': 'Token exchange',
  refresh: 'Refresh of an earlier login',
};

const props = defineProps<{ attempt: LoginAttempt; outcome: Wording }>();

const verifying = useVerifying();
const open = useAction(async (call) => {
  const { id, service, at } = props.attempt;
  const { token, audience, nonce, reports } = await call('gateway.presentation', { id });
  const earlier = { title: `As the gateway judged it for ${service} on ${formatMoment(at)}`, reports };
  await verifying.open({ text: token, audience, nonce, earlier });
});
const forget = useAction(async (call) => {
  await call('gateway.forgetPresentation', { id: props.attempt.id });
  toast('Deleted the presentation');
});
</script>

<template>
  <UiCard title="Login">
    <UiNotice :tone="outcome.tone" :title="outcome.word">
      <NamedText :text="attempt.reason" />
      <template v-if="attempt.code" #actions><CopyButton :text="attempt.reason" label="Copy the reason" /></template>
    </UiNotice>
    <dl class="facts">
      <UiFact label="Time"><TimeText :time="attempt.at" /></UiFact>
      <UiFact label="Service" :text="`${attempt.service} (${attempt.scopes.join(', ')})`" />
      <UiFact label="By">{{ FLOWS[attempt.flow] }}</UiFact>
      <UiFact v-if="attempt.code" label="Code" class="mono" :text="attempt.code" />
      <UiFact
        v-for="({ types, issuer }, index) in attempt.credentials"
        :key="index"
        label="Credential"
        class="stack tight"
      >
        <PlainText :text="types.join(', ') || 'Of no particular type'" />
        <DidText v-if="issuer" :party="issuer" short link />
      </UiFact>
    </dl>
    <template v-if="attempt.keptUntil">
      <div class="row">
        <UiButton variant="primary" :icon="ShieldCheck" :action="open">Open in Verify</UiButton>
        <UiButton :action="forget">Delete the presentation</UiButton>
      </div>
      <p class="muted small">
        The presentation is personal data. It is deleted on <TimeText :time="attempt.keptUntil" />.
      </p>
    </template>
    <p
      v-else-if="attempt.credentials.length > 0 && attempt.verdict !== 'valid' && attempt.flow !== 'refresh'"
      class="muted"
    >
      The presentation is not kept. To open the next one in Verify, let the service keep refused presentations.
    </p>
    <ErrorNote :error="open.error ?? forget.error" />
  </UiCard>
</template>
