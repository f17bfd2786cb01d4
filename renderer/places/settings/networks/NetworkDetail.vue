<script setup lang="ts">
import { Activity } from '@lucide/vue';
import { useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import {
  ErrorNote,
  FormDialog,
  IdText,
  PlainText,
  SaveButton,
  StatusBadge,
  UiButton,
  UiCard,
  UiNotice,
  UiTag,
} from '@renderer/ui';
import type { ListedNetwork } from '@shared/api/networks';
import { inConsole } from '@shared/console-words';
import { apiTitles, environmentOf, retirementNotice } from '@shared/network';
import { computed, ref } from 'vue';

const STATUSES = {
  pass: { tone: 'good', word: 'Fine' },
  warning: { tone: 'warn', word: 'Warning' },
  fail: { tone: 'bad', word: 'Failed' },
} as const;

const { network } = defineProps<{ network: ListedNetwork }>();

const select = useAction((call) => call('networks.select', { network: network.name }));
const test = useAction((call) => call('networks.test', { network: network.name }));
const remove = useAction(async (call) => {
  const { name } = network;
  await call('networks.remove', { name });
  toast(`Removed ${name}. Its data returns if you add the same base URL again.`);
});
const isRebuilding = ref(false);
const rebuild = useAction(async (call) => {
  await call('registry.rebuild', {});
  isRebuilding.value = false;
});

const notice = computed(() => retirementNotice(network));
const verdictTone = computed(() => (test.result?.canWrite ? 'good' : test.result?.canRead ? 'warn' : 'bad'));
</script>

<template>
  <UiCard role="region" aria-label="Network">
    <h2><PlainText :text="network.name" /></h2>
    <dl class="facts">
      <template v-if="environmentOf(network)">
        <dt>Nodes</dt>
        <dd>Those that EBSI's signed list names for {{ environmentOf(network) }}</dd>
      </template>
      <template v-else>
        <dt>Base URL</dt>
        <dd><IdText :value="network.baseUrl" what="base URL" /></dd>
      </template>
      <dt>APIs</dt>
      <dd class="row">
        <UiTag v-for="title in apiTitles(network.versions)" :key="title">{{ title }}</UiTag>
      </dd>
    </dl>
    <UiNotice v-if="notice" tone="warn" :title="notice">What this workspace holds of it still opens.</UiNotice>
    <div class="row">
      <UiButton v-if="!network.inUse" variant="primary" :busy="select.pending" @click="select.run()">
        Use this network
      </UiButton>
      <UiButton :icon="Activity" :busy="test.pending" @click="test.run()">Test the connection</UiButton>
      <SaveButton v-if="!notice" :file="async (call) => (await call('networks.record', { network: network.name })).file"
        >Save replies for a bug report</SaveButton
      >
      <UiButton v-if="network.inUse" @click="isRebuilding = true">Rebuild the mirror…</UiButton>
      <UiButton v-if="network.added && !network.inUse" :busy="remove.pending" @click="remove.run()">Remove</UiButton>
    </div>
    <ErrorNote :error="select.error ?? test.error ?? remove.error" />

    <template v-if="test.result">
      <UiNotice :tone="verdictTone" :title="test.result.summary" role="status" />
      <table class="table" aria-label="Connection test">
        <tbody>
          <tr v-for="{ subject, status, message, remedy, milliseconds } in test.result.checks" :key="subject">
            <th scope="row">{{ subject }}</th>
            <td class="whole">
              <StatusBadge :tone="STATUSES[status].tone">{{ STATUSES[status].word }}</StatusBadge>
            </td>
            <td>
              <PlainText :text="inConsole(`${message} ${remedy ?? ''}`)" />
              <span v-if="milliseconds !== undefined" class="muted whole">{{ milliseconds }} ms</span>
            </td>
          </tr>
        </tbody>
      </table>
    </template>
    <FormDialog
      v-if="isRebuilding"
      title="Rebuild the mirror"
      description="For a mirror that is damaged, or a network that was reset. The file is set aside, and a new one is synced. Keys, jobs, names and notes stay."
      submit="Rebuild"
      danger
      :action="rebuild"
      @close="isRebuilding = false"
    />
  </UiCard>
</template>

<style scoped>
.whole {
  white-space: nowrap;
}
</style>
