import { useAction, useList, useQuery } from '@renderer/api';
import { announce } from '@renderer/stores/notices';
import { useVerifying } from '@renderer/stores/verifying';
import type { FileHandle } from '@shared/api/operation';
import type { ListedPolicy } from '@shared/api/policies';
import type { Verdict } from '@shared/report';
import type { StoredList } from '@shared/trusted-lists';
import { defineStore } from 'pinia';
import { computed, ref, watch } from 'vue';
import { useJudgement } from './use-judgement';

/** What decides whom a batch trusts, besides its settings. */
function trustOf(name: string | undefined, policies: ListedPolicy[], lists: StoredList[]): string {
  const policy = policies.find((listed) => listed.policy.name === name)?.policy;
  return JSON.stringify([policy, lists.map(({ name, sequence, issuedAt }) => [name, sequence, issuedAt])]);
}

/** A batch may take minutes, so it goes on while another screen is shown, and only the user starts it again. */
export const useBatch = defineStore('batch', () => {
  const verifying = useVerifying();
  const { judgement, allow } = useJudgement(() => verifying.batch);
  const judgedBy = ref('');
  // Unlike other lists, it keeps its filter out of the address, as all else that is about a token.
  const list = useList<{ verdict: Verdict }>('result', ['verdict'], () => ref(''));

  const [policies, lists] = [useQuery('policies.list', {}), useQuery('trust-lists.list', {})];
  const reloadTrust = () => Promise.all([policies.reload(), lists.reload()]);

  const action = useAction(async (call, files: FileHandle[]) => {
    judgedBy.value = JSON.stringify(judgement.value);
    list.selected = '';
    const startedAt = new Date().toISOString();
    const settings = judgement.value;
    const trust = trustOf(settings.policy, await call('policies.list', {}), await call('trust-lists.list', {}));
    const summary = await call('verify.batch', { files, ...settings });
    const { valid, invalid, undetermined } = summary.counts;
    announce(`${valid} valid, ${invalid} invalid, ${undetermined} undetermined`);
    await reloadTrust();
    return { summary, startedAt, policy: settings.policy, trust };
  });

  function run(hosts: string[] = []): void {
    allow(hosts);
    if (verifying.batch) void action.run(verifying.batch);
  }

  watch(
    () => verifying.batch,
    () => {
      action.reset();
      list.clear();
      run();
    },
    { immediate: true },
  );

  const isOutdated = computed(() => judgedBy.value !== JSON.stringify(judgement.value));
  const hasTrustChanged = computed(() => {
    const { result } = action;
    if (!result || !policies.data || !lists.data) return false;
    return result.trust !== trustOf(result.policy, policies.data, lists.data);
  });
  return { action, judgement, isOutdated, hasTrustChanged, reloadTrust, list, run };
});
