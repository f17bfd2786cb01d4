<script setup lang="ts">
import { Activity } from '@lucide/vue';
import { useAction } from '@renderer/api';
import { TEST_STATUSES } from '@renderer/format/verdicts';
import { toast } from '@renderer/stores/notices';
import {
  ConfirmButton,
  ErrorNote,
  IdText,
  PlainText,
  SaveButton,
  StatusBadge,
  UiButton,
  UiCard,
  UiFact,
  UiNotice,
  UiTag,
} from '@renderer/ui';
import type { ListedNetwork } from '@shared/api/networks';
import { inConsole } from '@shared/console-words';
import { apiTitles, environmentOf, retirementNotice } from '@shared/network';
import { computed } from 'vue';

const { network } = defineProps<{ network: ListedNetwork }>();

const select = useAction((call) => call('networks.select', { network: network.name }));
const test = useAction((call) => call('networks.test', { network: network.name }));
const remove = useAction(async (call) => {
  const { name } = network;
  await call('networks.remove', { name });
  toast(`Removed ${name}. Its data returns if you add the same base URL again.`);
});

const notice = computed(() => retirementNotice(network));
const verdictTone = computed(() => (test.result?.canWrite ? 'good' : test.result?.canRead ? 'warn' : 'bad'));
</script>

<template>
  <UiCard role="region" aria-label="Network" :title="network.name">
    <dl class="facts">
      <UiFact v-if="environmentOf(network)" label="Nodes">
        Those that EBSI's signed list names for {{ environmentOf(network) }}
      </UiFact>
      <UiFact v-else label="Base URL"><IdText :value="network.baseUrl" what="base URL" /></UiFact>
      <UiFact label="APIs" class="row">
        <UiTag v-for="title in apiTitles(network.versions)" :key="title">{{ title }}</UiTag>
      </UiFact>
    </dl>
    <UiNotice v-if="notice" tone="warn" :title="notice">What this workspace holds of it still opens.</UiNotice>
    <div class="row">
      <UiButton v-if="!network.inUse" variant="primary" :action="select">Use this network</UiButton>
      <UiButton :icon="Activity" :action="test">Test the connection</UiButton>
      <SaveButton v-if="!notice" :file="(call) => call('networks.record', { network: network.name })">
        Save replies for a bug report
      </SaveButton>
      <ConfirmButton
        v-if="network.inUse"
        label="Rebuild the mirror…"
        title="Rebuild the mirror"
        description="For a mirror that is damaged, or a network that was reset. The file is set aside, and a new one is synced. Keys, jobs, names and notes stay."
        submit="Rebuild"
        :work="(call) => call('registry.rebuild', {})"
      />
      <UiButton v-if="network.added && !network.inUse" :action="remove">Remove</UiButton>
    </div>
    <ErrorNote :error="select.error ?? test.error ?? remove.error" />

    <template v-if="test.result">
      <UiNotice :tone="verdictTone" :title="test.result.summary" role="status" />
      <table class="table" aria-label="Connection test">
        <tbody>
          <tr v-for="{ subject, status, message, remedy, milliseconds } in test.result.checks" :key="subject">
            <th scope="row">{{ subject }}</th>
            <td class="whole">
              <StatusBadge v-bind="TEST_STATUSES[status]" />
            </td>
            <td>
              <PlainText :text="inConsole(`${message} ${remedy ?? ''}`)" />
              <span v-if="milliseconds !== undefined" class="muted whole">{{ milliseconds }} ms</span>
            </td>
          </tr>
        </tbody>
      </table>
    </template>
  </UiCard>
</template>

<style scoped>
.whole {
  white-space: nowrap;
}
</style>
