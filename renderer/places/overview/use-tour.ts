import { useAction, useQuery, type Caller } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import type { Review } from '@shared/review';
import { computed, watch } from 'vue';

export const COLLEGE = 'demo-college';
const MINISTRY = 'ministry';
const STUDENT = 'student';
const TYPES = ['Diploma'];
const CLAIMS = JSON.stringify({ degree: 'Master of Science' });

export const STEPS = ['accredit', 'accept', 'issue', 'revoke', 'done'] as const;
export type Step = (typeof STEPS)[number];

/** The step is read from the workspace and the registry, so the tour goes on after a restart and is never ahead of the facts. */
export function useTour() {
  const acting = useActing();
  const find = (wanted: string) => acting.identities.find(({ name }) => name === wanted);
  const isAvailable = computed(() => [MINISTRY, STUDENT].every((name) => find(name)?.origin === 'demo'));
  const college = computed(() => find(COLLEGE));

  const held = useQuery('chain.accreditations', () => college.value && { as: MINISTRY, did: college.value.did });
  const issued = useQuery('credentials.list', () => college.value && { as: COLLEGE, limit: 1 });
  const diploma = useQuery('credentials.get', () => issued.data?.items[0] && { id: issued.data.items[0].id }, {
    live: false,
  });

  const step = computed<Step | undefined>(() => {
    if (!isAvailable.value) return undefined;
    if (!college.value) return 'accredit';
    if (!held.data || !issued.data) return undefined;
    const has = (state: string) => held.data?.some((accreditation) => accreditation.state === state);
    if (has('active')) return issued.data.total > 0 ? 'revoke' : 'issue';
    if (has('invited')) return 'accept';
    return issued.data.total > 0 ? 'done' : 'accredit';
  });

  const verdict = useQuery('verify.check', () => diploma.data && { text: diploma.data.token }, { live: false });
  watch(step, () => {
    verdict.data = undefined;
    void verdict.reload();
  });

  async function propose(call: Caller): Promise<Review | undefined> {
    switch (step.value) {
      case 'accredit': {
        const invitee = college.value ? COLLEGE : { create: COLLEGE };
        return (await call('chain.accredit', { as: MINISTRY, invitee, role: 'ti', types: TYPES })).review;
      }
      case 'accept': {
        const { items } = await call('chain.invitations', { as: MINISTRY, refresh: false, limit: 10_000 });
        const open = items.find(
          ({ did, stage }) => did === college.value?.did && ['invited', 'registered'].includes(stage),
        );
        return open && (await call('chain.accept', { source: { invitation: open.id }, as: COLLEGE })).review;
      }
      case 'issue':
        return (await call('credentials.issue', { as: COLLEGE, to: STUDENT, types: TYPES, claims: CLAIMS })).review;
      case 'revoke':
        return call('chain.revoke', { as: MINISTRY, did: COLLEGE, reason: 'The guided tour' });
      default:
        return undefined;
    }
  }

  const next = useAction(async (call) => {
    const proposed = await propose(call);
    if (proposed) await review(proposed);
    await Promise.all([held.reload(), issued.reload()]);
  });

  const error = computed(() => held.error ?? issued.error ?? diploma.error ?? verdict.error);
  return { step, next, diploma, verdict, error };
}
