import { LRUCache } from 'lru-cache';
import type { TrustPolicy } from '@shared/policy';
import { perObject } from '../cache';
import type { Asked, Desk, Inquiry } from './inquiry';

interface Remembered<Value> {
  value: Value;
  time: number;
  at: number | undefined;
  policy: TrustPolicy;
  asked: Map<string, Asked>;
}

/**
 * Remembers a result together with all that it rests on: the second that was judged, the policy, and every answer.
 * Before it is used again each question is put again, so a revocation or a new key counts as soon as the evidence
 * shows it.
 */
export function remembering<Value>(entries: number) {
  const cacheOf = perObject((_desk: Desk) => new LRUCache<string, Remembered<Value>>({ max: entries }));

  return async (inquiry: Inquiry, key: string, work: (aside: Inquiry) => Promise<Value>): Promise<Value> => {
    // Inside a status list, a result also depends on how much deeper it may still go.
    if (inquiry.listDepth > 0) return work(inquiry.aside());

    const { desk, time, policy, options } = inquiry.of;
    const cache = cacheOf(desk);
    const at = options.at?.getTime();
    const known = cache.get(key);
    const isSameCase = known?.time === time && known.at === at && known.policy === policy;
    if (isSameCase && (await stillHolds(inquiry, known.asked))) return known.value;

    const aside = inquiry.aside();
    const asked = (aside.asked = new Map());
    const value = await work(aside);
    cache.set(key, { value, time, at, policy, asked });
    return value;
  };
}

async function stillHolds(inquiry: Inquiry, asked: Map<string, Asked>): Promise<boolean> {
  for (const [key, { question, answer }] of asked) {
    if ((await inquiry.ask(key, question)) !== answer) return false;
  }
  return true;
}
