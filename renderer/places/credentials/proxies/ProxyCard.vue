<script setup lang="ts">
import { useAction } from '@renderer/api';
import { review } from '@renderer/review';
import { toast } from '@renderer/stores/notices';
import { ActionStatus, IdText, PlainText, StatusBadge, TimeText, UiButton, UiCard } from '@renderer/ui';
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
  <UiCard role="region" :aria-label="`Proxy to ${proxy.prefix}`">
    <div class="row between">
      <h2 class="grow address"><PlainText :text="proxy.prefix" /></h2>
      <div class="row">
        <UiButton :busy="test.pending" @click="test.run()">Test</UiButton>
        <UiButton @click="$emit('edit')">Change</UiButton>
        <UiButton @click="remove.run()">Remove</UiButton>
      </div>
    </div>
    <dl class="facts">
      <dt>Id</dt>
      <dd><IdText :value="proxy.proxyId" short what="proxy’s id" /></dd>
      <dt>Public headers</dt>
      <dd><PlainText :text="proxy.headerNames.join(', ') || 'None'" /></dd>
      <dt>Last test</dt>
      <dd v-if="proxy.lastTest" class="row">
        <StatusBadge :tone="proxy.lastTest.passed ? 'good' : 'bad'">{{
          proxy.lastTest.passed ? 'Passed' : 'Failed'
        }}</StatusBadge>
        <TimeText class="muted" :time="proxy.lastTest.at" relative />
      </dd>
      <dd v-else class="muted">None yet</dd>
    </dl>
    <TestResult v-if="proxy.lastTest?.passed === false" :test="proxy.lastTest" />
    <ActionStatus v-for="(action, index) in [test, remove, addList]" :key="index" :action />
    <ul v-if="lists.length > 0" class="divided lists">
      <StatusListRow v-for="list in lists" :key="list.id" :list />
    </ul>
    <div v-else class="row between lists">
      <span class="muted">No status list of this workspace is behind it.</span>
      <UiButton compact @click="addList.run()">Make a status list</UiButton>
    </div>
  </UiCard>
</template>

<style scoped>
.address {
  flex-basis: 240px;
  overflow-wrap: anywhere;
}
.lists {
  padding-top: 12px;
  border-top: var(--hairline);
}
</style>
