<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { toast } from '@renderer/stores/notices';
import { ActionStatus, IdText, StatusBadge, TimeText, UiButton, UiCard, UiFact } from '@renderer/ui';
import type { Proxy } from '@shared/api/proxies';
import type { StatusList } from '@shared/credentials';
import StatusListRow from './StatusListRow.vue';
import TestResult from './TestResult.vue';

const props = defineProps<{ issuer: string; proxy: Proxy; lists: StatusList[] }>();
defineEmits<{ edit: [] }>();

const target = () => ({ as: props.issuer, proxyId: props.proxy.proxyId });
const test = useAction(async (call) => {
  if ((await call('proxies.test', target())).passed) toast('The test passed');
});
const remove = useAction(async (call) => review(await call('proxies.remove', target())));
const addList = useAction(async (call) => {
  const proposed = await call('credentials.createList', { as: props.issuer, prefix: props.proxy.prefix });
  if (proposed) await review(proposed);
});
</script>

<template>
  <UiCard role="region" :aria-label="`Proxy to ${proxy.prefix}`" :title="proxy.prefix">
    <template #actions>
      <UiButton :action="test">Test</UiButton>
      <UiButton @click="$emit('edit')">Change</UiButton>
      <UiButton @click="remove.run()">Remove</UiButton>
    </template>
    <dl class="facts">
      <UiFact label="Id"><IdText :value="proxy.proxyId" short what="proxy’s id" /></UiFact>
      <UiFact label="Public headers" :text="proxy.headerNames.join(', ') || 'None'" />
      <UiFact v-if="proxy.lastTest" label="Last test" class="row">
        <StatusBadge
          :tone="proxy.lastTest.passed ? 'good' : 'bad'"
          :word="proxy.lastTest.passed ? 'Passed' : 'Failed'"
        />
        <TimeText class="muted" :time="proxy.lastTest.at" relative />
      </UiFact>
      <UiFact v-else label="Last test" class="muted" text="None yet" />
    </dl>
    <TestResult v-if="proxy.lastTest?.passed === false" :test="proxy.lastTest" />
    <ActionStatus v-for="(action, index) in [test, remove, addList]" :key="index" :action />
    <ul v-if="lists.length > 0" class="divided ruled">
      <StatusListRow v-for="list in lists" :key="list.id" :list />
    </ul>
    <div v-else class="row between ruled">
      <span class="muted">No status list of this workspace is behind it.</span>
      <UiButton compact @click="addList.run()">Make a status list</UiButton>
    </div>
  </UiCard>
</template>
