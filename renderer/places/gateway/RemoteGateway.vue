<script setup lang="ts">
import { Plug } from '@lucide/vue';
import { useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { ErrorNote, PlainText, StatusBadge, TextField, UiButton, UiCard } from '@renderer/ui';
import type { GatewayStatus } from '@shared/api/gateway';
import { computed, ref } from 'vue';

const props = defineProps<{ remote: GatewayStatus['remote'] }>();

const url = ref('');
const token = ref('');
const isConnected = computed(() => props.remote && !props.remote.needsToken);

const connect = useAction(async (call) => {
  await call('gateway.connect', { url: props.remote?.url ?? url.value.trim(), token: token.value });
  token.value = '';
  toast('Connected');
});
const disconnect = useAction(async (call) => {
  connect.reset();
  await call('gateway.disconnect', {});
});
</script>

<template>
  <UiCard
    title="On a server"
    description="While connected, the other screens of this section manage that gateway instead."
  >
    <template #actions>
      <StatusBadge v-if="isConnected" tone="good">Connected</StatusBadge>
      <StatusBadge v-else-if="remote" tone="warn">Needs its token</StatusBadge>
      <StatusBadge v-else tone="neutral">Not connected</StatusBadge>
    </template>
    <form class="stack" @submit.prevent="connect.run()">
      <dl v-if="remote" class="facts">
        <dt>Address</dt>
        <dd><PlainText class="mono" :text="remote.url" /></dd>
      </dl>
      <TextField v-else v-model="url" label="Address" placeholder="https://gateway.example" type="url" mono required />
      <TextField
        v-if="!isConnected"
        v-model="token"
        label="Admin token"
        hint="The gateway’s TRUSTDESK_ADMIN_TOKEN. It is kept in memory only, until Trustdesk closes."
        type="password"
        required
      />
      <div class="row">
        <UiButton v-if="!isConnected" type="submit" :icon="Plug" :busy="connect.pending">Connect</UiButton>
        <UiButton v-if="remote" :busy="disconnect.pending" @click="disconnect.run()">Disconnect</UiButton>
      </div>
      <ErrorNote :error="connect.error ?? disconnect.error" />
    </form>
  </UiCard>
</template>
