import { useVerifying } from '@renderer/stores/verifying';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { useWalletRequest } from '@renderer/stores/wallet-request';
import type { Input } from '@shared/api/index';
import { computed, shallowRef, watch } from 'vue';

export type Judgement = Omit<Input<'verify.check'>, 'text'>;

/** How tokens are to be judged. Consent to outside hosts ends when `subject` changes. */
export function useJudgement(subject: () => unknown) {
  const verifying = useVerifying();
  const viewpoint = useViewpoint();
  const request = useWalletRequest();
  const allowed = shallowRef<string[]>([]);
  watch(subject, () => (allowed.value = []), { flush: 'sync' });

  const judgement = computed<Judgement>(() => ({
    ...viewpoint.input,
    ...request.input,
    audience: verifying.expected.audience.trim() || undefined,
    nonce: verifying.expected.nonce.trim() || undefined,
    policy: verifying.policy || undefined,
    offline: verifying.offline || undefined,
    allowHosts: allowed.value.length > 0 ? allowed.value : undefined,
  }));

  function allow(hosts: string[]): void {
    allowed.value = [...new Set([...allowed.value, ...hosts])];
  }

  return { judgement, allow };
}
