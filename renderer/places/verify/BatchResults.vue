<script setup lang="ts">
import { RefreshCw } from '@lucide/vue';
import { ActionStatus, PlainText, TimeText, UiButton, UiNotice, UiSkeleton } from '@renderer/ui';
import { plural } from '@shared/text';
import { computed } from 'vue';
import BatchTable from './BatchTable.vue';
import { useBatch } from './use-batch';

const MOST_NAMED = 20;

const batch = useBatch();
const { action } = batch;
// Another process may have changed them meanwhile.
void batch.reloadTrust();

const notice = computed(() => {
  if (!action.result) return 'The batch did not finish';
  if (batch.hasTrustChanged) return 'The policy or a trusted list has changed, so the results no longer hold';
  return batch.isOutdated ? 'These results are from before you changed the settings' : undefined;
});
const unreadable = computed(() => action.result?.summary.unreadable ?? []);
const ignored = computed(() => action.result?.summary.ignored ?? []);
</script>

<template>
  <ActionStatus :action />
  <UiSkeleton v-if="action.pending && !action.progress" />
  <UiNotice v-if="!action.pending && notice" :title="notice">
    <template #actions><UiButton :icon="RefreshCw" @click="batch.run()">Verify again</UiButton></template>
  </UiNotice>
  <UiNotice v-if="unreadable.length > 0" tone="warn" :title="`${plural(unreadable.length, 'file')} gave no token`">
    <ul>
      <li v-for="({ name, message }, index) in unreadable.slice(0, MOST_NAMED)" :key="index">
        <PlainText :text="message.includes(name) ? message : `${name}: ${message}`" />
      </li>
      <li v-if="unreadable.length > MOST_NAMED">and {{ unreadable.length - MOST_NAMED }} more</li>
    </ul>
  </UiNotice>
  <UiNotice v-if="ignored.length > 0" :title="`${plural(ignored.length, 'file')} held more than tokens`">
    <ul>
      <li v-for="(line, index) in ignored.slice(0, MOST_NAMED)" :key="index"><PlainText :text="line" /></li>
      <li v-if="ignored.length > MOST_NAMED">and {{ ignored.length - MOST_NAMED }} more</li>
    </ul>
  </UiNotice>
  <BatchTable v-if="action.result && !batch.hasTrustChanged" :summary="action.result.summary">
    <span class="muted">Verified <TimeText :time="action.result.startedAt" relative /></span>
    <UiButton v-if="!batch.isOutdated" :icon="RefreshCw" @click="batch.run()">Verify again</UiButton>
  </BatchTable>
</template>
