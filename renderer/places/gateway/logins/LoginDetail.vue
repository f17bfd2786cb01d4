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
    <div class="stack">
      <UiNotice :tone="outcome.tone" :title="outcome.word">
        <NamedText :text="attempt.reason" />
        <template v-if="attempt.code" #actions><CopyButton :text="attempt.reason" label="Copy the reason" /></template>
      </UiNotice>
      <dl class="facts">
        <dt>Time</dt>
        <dd><TimeText :time="attempt.at" /></dd>
        <dt>Service</dt>
        <dd><PlainText :text="`${attempt.service} (${attempt.scopes.join(', ')})`" /></dd>
        <dt>By</dt>
        <dd>{{ FLOWS[attempt.flow] }}</dd>
        <template v-if="attempt.code">
          <dt>Code</dt>
          <dd><PlainText class="mono" :text="attempt.code" /></dd>
        </template>
        <template v-for="({ types, issuer }, index) in attempt.credentials" :key="index">
          <dt>Credential</dt>
          <dd class="stack tight">
            <PlainText :text="types.join(', ') || 'Of no particular type'" />
            <DidText v-if="issuer" :did="issuer" short link />
          </dd>
        </template>
      </dl>
      <template v-if="attempt.keptUntil">
        <div class="row">
          <UiButton variant="primary" :icon="ShieldCheck" :busy="open.pending" @click="open.run()"
            >Open in Verify</UiButton
          >
          <UiButton :busy="forget.pending" @click="forget.run()">Delete the presentation</UiButton>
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
    </div>
  </UiCard>
</template>
