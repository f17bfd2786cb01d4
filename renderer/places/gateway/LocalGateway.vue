<script setup lang="ts">
import { Play, Square } from '@lucide/vue';
import { useAction } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { announce } from '@renderer/stores/notices';
import {
  CopyButton,
  ErrorNote,
  PlainText,
  SelectField,
  StatusBadge,
  TextField,
  TimeText,
  UiButton,
  UiCard,
  UiNotice,
} from '@renderer/ui';
import type { GatewayStatus } from '@shared/api/gateway';
import { computed, ref } from 'vue';

const props = defineProps<{ status: GatewayStatus }>();

const acting = useActing();
const chosen = ref<string>();
const issuer = computed({ get: () => chosen.value ?? acting.name ?? '', set: (name) => (chosen.value = name) });
const issuers = computed(() => [
  { value: '', label: 'Nobody: only verify' },
  ...acting.identities.map(({ name }) => name),
]);
const port = ref('');

const toggle = useAction(async (call) => {
  if (props.status.running) {
    await call('gateway.stop', {});
    return announce('The gateway has stopped.');
  }
  const { url } = await call('gateway.start', {
    as: issuer.value || undefined,
    port: port.value === '' ? undefined : Number(port.value),
  });
  announce(`The gateway is running at ${url}.`);
});
</script>

<template>
  <UiCard title="On this computer" description="It runs until you stop it, select another network or close Trustdesk.">
    <template #actions>
      <StatusBadge :tone="status.running ? 'good' : 'neutral'">{{
        status.running ? 'Running' : 'Stopped'
      }}</StatusBadge>
    </template>
    <form class="stack" @submit.prevent="toggle.run()">
      <dl class="facts">
        <template v-if="status.running">
          <dt>Address</dt>
          <dd class="row">
            <PlainText class="mono" :text="status.running.url" />
            <CopyButton :text="status.running.url" label="Copy the address" />
          </dd>
          <dt>Issues as</dt>
          <dd><PlainText :text="status.running.identity ?? 'Nobody'" /></dd>
          <dt>Started</dt>
          <dd><TimeText :time="status.running.startedAt" /></dd>
        </template>
        <dt>Settings</dt>
        <dd><PlainText :class="{ mono: status.configFile }" :text="status.configFile ?? 'The defaults'" /></dd>
        <dt>Database</dt>
        <dd><PlainText class="mono" :text="status.database" /></dd>
      </dl>
      <div v-if="!status.running" class="fields">
        <SelectField v-model="issuer" label="Issue as" :options="issuers" />
        <TextField
          v-model="port"
          label="Port"
          placeholder="8080, or any free one"
          inputmode="numeric"
          pattern="\d{1,5}"
        />
      </div>
      <UiButton
        type="submit"
        :variant="status.running ? undefined : 'primary'"
        :icon="status.running ? Square : Play"
        :busy="toggle.pending"
      >
        {{ status.running ? 'Stop the gateway' : 'Start the gateway' }}
      </UiButton>
      <ErrorNote :error="toggle.error" />
      <UiNotice v-for="notice in status.running?.notices" :key="notice"><PlainText :text="notice" /></UiNotice>
    </form>
  </UiCard>
</template>
