<script setup lang="ts">
import { useAction, type Caller } from '@renderer/api';
import { review } from '@renderer/review';
import { useSystem } from '@renderer/stores/system';
import { CheckField, FormDialog, TextField, UiNotice } from '@renderer/ui';
import type { Proxy, ProxyTest } from '@shared/api/proxies';
import type { StatusList } from '@shared/credentials';
import { computed, ref, watch } from 'vue';
import StatusListRow from './StatusListRow.vue';
import TestResult from './TestResult.vue';

const props = defineProps<{
  issuer: string;
  proxy?: Proxy;
  prefix?: string;
  sandboxPrefix?: string;
  lists: StatusList[];
}>();
const emit = defineEmits<{ close: [] }>();

const system = useSystem();
const changesId = computed(() => props.proxy && system.capabilities?.proxyUpdateKeepsId === false);

const address = ref(props.proxy?.prefix ?? props.prefix ?? props.sandboxPrefix ?? '');
const testSuffix = ref('');
const headers = ref('');
const keepsHeaders = ref(Boolean(props.proxy?.headerNames.length));
const test = ref<ProxyTest>();

const settings = computed(() => ({
  as: props.issuer,
  prefix: address.value,
  testSuffix: testSuffix.value.trim() || undefined,
  headers: keepsHeaders.value ? undefined : headers.value.split('\n').filter((line) => line.trim()),
}));
watch(settings, () => (test.value = undefined));

const toHost = computed(() =>
  props.lists.filter((list) =>
    props.proxy ? list.proxyId === props.proxy.proxyId : test.value?.url.startsWith(`${list.prefix}/`),
  ),
);

/** The registry accepts only an address that serves a list already, so one is made first. Says whether to go on. */
async function ensureList(call: Caller): Promise<boolean> {
  if (props.proxy || settings.value.testSuffix) return true;
  const proposed = await call('credentials.createList', { as: props.issuer, prefix: address.value, ifNone: true });
  if (!proposed) return true;
  if (!(await review(proposed))) return false;
  // On the sandbox, making the list has registered its proxy too.
  if (proposed.transactionCount > 0) emit('close');
  return proposed.transactionCount === 0;
}

const next = useAction(async (call) => {
  const proxyId = props.proxy?.proxyId;
  if (test.value?.passed) {
    const proposed = await (proxyId
      ? call('proxies.update', { ...settings.value, proxyId })
      : call('proxies.add', settings.value));
    if (await review(proposed)) emit('close');
  } else if (await ensureList(call)) {
    test.value = await call('proxies.test', { ...settings.value, proxyId });
  }
});
</script>

<template>
  <FormDialog
    :title="proxy ? 'Change the proxy' : 'Add a proxy'"
    description="The address is tested first, as the registry will test it. Nothing is registered until that passes."
    :submit="test?.passed ? 'Review' : 'Test the address'"
    :action="next"
    wide
    @close="emit('close')"
  >
    <UiNotice v-if="changesId" tone="warn" title="On this network, a changed proxy gets another id">
      Credentials name the id, so it cannot be changed while any of them is in force. To move, keep this address serving
      and add a second proxy: new credentials use that one.
    </UiNotice>
    <TextField
      v-model="address"
      label="Address"
      placeholder="https://status.example.edu"
      hint="A folder on any web server, or the gateway’s address followed by /status."
      required
      autofocus
    />
    <TextField
      v-model="testSuffix"
      label="Path to test"
      :placeholder="proxy?.testSuffix"
      :hint="proxy ? 'It stays, if left empty.' : 'Leave it empty, and Trustdesk makes the status list to host there.'"
    />
    <CheckField
      v-if="proxy?.headerNames.length"
      v-model="keepsHeaders"
      :label="`Keep the headers: ${proxy.headerNames.join(', ')}`"
    />
    <TextField
      v-if="!keepsHeaders"
      v-model="headers"
      label="Headers"
      placeholder="Cache-Control: no-cache"
      hint="Usually none. Anyone can read them."
      :rows="2"
      mono
    />
    <UiNotice v-if="headers.trim() && !keepsHeaders" tone="warn" title="Headers are public">
      They stay on the ledger for ever. Never put a secret in one.
    </UiNotice>
    <TestResult v-if="test && !next.error" :test />
    <ul v-if="test?.passed === false && toHost.length > 0" class="divided" aria-label="Status lists to host">
      <StatusListRow v-for="list in toHost" :key="list.id" :list unreachable />
    </ul>
  </FormDialog>
</template>
