<script setup lang="ts">
import { RefreshCw } from '@lucide/vue';
import { useAction } from '@renderer/api';
import { announce } from '@renderer/stores/notices';
import { ActionStatus, PlainText, UiButton, UiNotice, UiSkeleton } from '@renderer/ui';
import type { FileHandle } from '@shared/api/operation';
import { plural } from '@shared/text';
import { computed, onScopeDispose, ref } from 'vue';
import BatchTable from './BatchTable.vue';
import { useJudgement } from './use-judgement';

const MOST_NAMED = 20;

const props = defineProps<{ files: FileHandle[] }>();
const { judgement, allow } = useJudgement(() => props.files);

const judgedBy = ref('');
const batch = useAction(async (call) => {
  judgedBy.value = JSON.stringify(judgement.value);
  const summary = await call('verify.batch', { files: props.files, ...judgement.value });
  const { valid, invalid, undetermined } = summary.counts;
  announce(`${valid} valid, ${invalid} invalid, ${undetermined} undetermined`);
  return summary;
});
// A batch may take minutes, so it is not started again by each key that is pressed.
const isOutdated = computed(() => judgedBy.value !== JSON.stringify(judgement.value));

function allowAndRun(hosts: string[]): void {
  allow(hosts);
  void batch.run();
}

void batch.run();
onScopeDispose(batch.reset);
</script>

<template>
  <ActionStatus :action="batch" />
  <UiSkeleton v-if="batch.pending && !batch.progress" />
  <UiNotice
    v-if="!batch.pending && (isOutdated || !batch.result)"
    :title="batch.result ? 'These results are from before you changed the settings' : 'The batch did not finish'"
  >
    <template #actions><UiButton :icon="RefreshCw" @click="batch.run()">Verify again</UiButton></template>
  </UiNotice>
  <template v-if="batch.result">
    <UiNotice
      v-if="batch.result.unreadable.length > 0"
      tone="warn"
      :title="`${plural(batch.result.unreadable.length, 'file')} gave no token`"
    >
      <ul>
        <li v-for="({ name, message }, index) in batch.result.unreadable.slice(0, MOST_NAMED)" :key="index">
          <PlainText :text="message.includes(name) ? message : `${name}: ${message}`" />
        </li>
        <li v-if="batch.result.unreadable.length > MOST_NAMED">
          and {{ batch.result.unreadable.length - MOST_NAMED }} more
        </li>
      </ul>
    </UiNotice>
    <BatchTable :summary="batch.result" :offline="judgement.offline" @allow="allowAndRun" />
  </template>
</template>
