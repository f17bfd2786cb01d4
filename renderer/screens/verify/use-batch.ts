import { useAction } from '@renderer/api';
import { announce } from '@renderer/stores/notices';
import { useVerifying } from '@renderer/stores/verifying';
import type { FileHandle } from '@shared/api/operation';
import type { Verdict } from '@shared/report';
import { defineStore } from 'pinia';
import { computed, ref, watch } from 'vue';
import { useJudgement } from './use-judgement';

/** A batch may take minutes, so it goes on while another screen is shown, and only the user starts it again. */
export const useBatch = defineStore('batch', () => {
  const verifying = useVerifying();
  const { judgement, allow } = useJudgement(() => verifying.batch);
  const judgedBy = ref('');
  const verdict = ref<Verdict | 'all'>('all');
  const text = ref('');
  const selected = ref<number>();

  const action = useAction(async (call, files: FileHandle[]) => {
    judgedBy.value = JSON.stringify(judgement.value);
    selected.value = undefined;
    const startedAt = new Date().toISOString();
    const summary = await call('verify.batch', { files, ...judgement.value });
    const { valid, invalid, undetermined } = summary.counts;
    announce(`${valid} valid, ${invalid} invalid, ${undetermined} undetermined`);
    return { summary, startedAt };
  });

  function run(hosts: string[] = []): void {
    allow(hosts);
    if (verifying.batch) void action.run(verifying.batch);
  }

  watch(
    () => verifying.batch,
    () => {
      action.reset();
      verdict.value = 'all';
      text.value = '';
      run();
    },
    { immediate: true },
  );

  const isOutdated = computed(() => judgedBy.value !== JSON.stringify(judgement.value));
  return { action, judgement, isOutdated, verdict, text, selected, run };
});
