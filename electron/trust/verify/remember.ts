import { LRUCache } from 'lru-cache';
import type { TrustPolicy } from '@shared/policy';
import { perObject } from '../cache';
import { isObject } from '../json';
import { secondsOf } from '../time';
import type { Asked, Desk, Inquiry } from './inquiry';

interface Remembered<Value> {
  value: Value;
  now: number;
  at: number | undefined;
  policy: TrustPolicy;
  asked: Map<string, Asked>;
}

const MOST_CHARACTERS = 64_000_000;

/** An entry keeps its answers alive, and a stranger decides how long a URL, an attribute or a list is. */
function sizeOf({ asked }: Remembered<unknown>, key: string): number {
  let size = key.length + 1;
  for (const [question, { answer }] of asked) {
    const value = answer.state === 'found' ? answer.value : answer;
    const text = isObject(value) ? value.body : value;
    size += question.length + (typeof text === 'string' ? text.length : 0);
  }
  return size;
}

/**
 * Remembers a result together with all that it rests on: the present second, the judged moment, the policy, and every answer.
 * Before it is used again each question is put again, so a revocation or a new key counts as soon as the evidence
 * shows it.
 */
export function remembering<Value>(entries: number) {
  const memoryOf = perObject((_desk: Desk) => ({
    cache: new LRUCache<string, Remembered<Value>>({ max: entries, maxSize: MOST_CHARACTERS, sizeCalculation: sizeOf }),
    underWay: new Map<string, Promise<unknown>>(),
  }));

  return async (inquiry: Inquiry, key: string, work: (aside: Inquiry) => Promise<Value>): Promise<Value> => {
    // Inside a status list, a result also depends on how much deeper it may still go.
    if (inquiry.listDepth > 0) return work(inquiry.aside());

    const { desk, policy, options } = inquiry.of;
    const { cache, underWay } = memoryOf(desk);
    if (underWay.has(key)) await underWay.get(key)?.catch(() => undefined);
    const [now, at] = [secondsOf(options.now), options.at?.getTime()];
    const known = cache.get(key);
    const isSameCase = known?.now === now && known.at === at && known.policy === policy;
    if (isSameCase && (!inquiry.notesAnswers || (await inquiry.getsSameAnswers(known.asked)))) return known.value;

    const aside = inquiry.aside();
    const asked = (aside.asked = new Map());
    const working = work(aside).then((value) => {
      cache.set(key, { value, now, at, policy, asked });
      return value;
    });
    if (!desk.isFrozen) return working;
    underWay.set(key, working);
    return working.finally(() => underWay.delete(key));
  };
}
