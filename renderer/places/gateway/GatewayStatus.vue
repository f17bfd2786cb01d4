<script setup lang="ts">
import { Play, Square } from '@lucide/vue';
import { useAction } from '@renderer/api';
import { useActing } from '@renderer/stores/acting';
import { announce } from '@renderer/stores/notices';
import {
  ErrorNote,
  IdText,
  PlainText,
  SelectField,
  StatusBadge,
  TextField,
  UiButton,
  UiCard,
  UiNotice,
} from '@renderer/ui';
import type { GatewayStatus } from '@shared/api/gateway';
import { inConsole } from '@shared/console-words';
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
  if (props.status.running) return call('gateway.stop', {}).then(() => announce('The gateway has stopped.'));
  const { url } = await call('gateway.start', {
    as: issuer.value || undefined,
    port: port.value === '' ? undefined : Number(port.value),
  });
  announce(`The gateway is running at ${url}.`);
});
const disconnect = useAction((call) => call('gateway.disconnect', {}));
</script>

<template>
  <UiCard aria-label="Status">
    <div v-if="status.remote" class="row">
      <StatusBadge
        :tone="status.remote.needsToken ? 'warn' : 'good'"
        :word="status.remote.needsToken ? 'Needs its token' : 'Connected'"
      />
      <span class="grow">Managing the gateway at <IdText :value="status.remote.url" what="server’s address" /></span>
      <UiButton :action="disconnect">Disconnect</UiButton>
    </div>
    <form v-if="!status.remote || status.running" class="row bottom" @submit.prevent="toggle.run()">
      <div class="stack tight grow roomy">
        <p class="row">
          <StatusBadge :tone="status.running ? 'good' : 'neutral'" :word="status.running ? 'Running' : 'Stopped'" />
          <IdText v-if="status.running" :value="status.running.url" what="gateway’s address" />
          <PlainText v-if="status.running?.identity" :text="`issuing as ${status.running.identity}`" />
        </p>
        <p class="muted">On this computer, it runs until you stop it, select another network or close Trustdesk.</p>
      </div>
      <template v-if="!status.running">
        <SelectField v-model="issuer" label="Issue as" :options="issuers" />
        <TextField
          v-model="port"
          label="Port"
          placeholder="As last time"
          inputmode="numeric"
          pattern="\d{1,5}"
          size="10"
        />
      </template>
      <UiButton type="submit" :icon="status.running ? Square : Play" :busy="toggle.pending">
        {{ status.running ? 'Stop the gateway' : 'Start the gateway' }}
      </UiButton>
    </form>
    <ErrorNote :error="toggle.error ?? disconnect.error" />
    <UiNotice v-if="status.running?.notices.length" :text="status.running.notices.map(inConsole)" />
    <p v-if="!status.remote" class="muted small">
      <PlainText :text="`Settings: ${status.configFile ?? 'the defaults'}. Database: ${status.database}`" />
    </p>
  </UiCard>
</template>
