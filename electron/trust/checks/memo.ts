import { LRUCache } from 'lru-cache';
import type { TrustPolicy } from '@shared/policy';
import { isObject } from '../json';
import { secondsOf } from '../time';
import { child, perVerifier, type CheckContext } from './context';
import type { Lookup, Lookups } from './evidence-client';

interface Entry {
  value: unknown;

  policy: TrustPolicy;
  restsOn: Lookup[];
}

/** An entry keeps its answers alive, and a stranger decides how long a URL, an attribute or a list is. */
function sizeOf({ restsOn }: Entry, key: string): number {
  let size = key.length + 1;
  for (const { key: question, answer } of restsOn) {
    const value = answer?.state === 'found' ? answer.value : answer;
    const text = isObject(value) ? value.body : value;
    size += question.length + (typeof text === 'string' ? text.length : 0);
  }
  return size;
}

const memoOf = perVerifier(() => ({
  entries: new LRUCache<string, Entry>({ max: 4096, maxSize: 64_000_000, sizeCalculation: sizeOf }),
  underWay: new Map<string, { lookups: Lookups; judging: Promise<unknown> }>(),
}));

/**
 * The verifier's one memo: of a judged chain or status list, which an issuer's tokens share. An entry holds for its own
 * second, judged moment and policy, and only while each question that it rests on still gets the same answer. So a
 * revocation or a new key counts as soon as the evidence shows it.
 */
export async function judgeOnce<Value>(
  context: CheckContext,
  name: string,
  judge: (context: CheckContext) => Promise<Value>,
): Promise<Value> {
  // Inside a status list, a result also depends on how much deeper it may still go.
  if (context.listDepth > 0) return judge(context);

  const { policy, options, evidence } = context;
  const { entries, underWay } = memoOf(context);
  const key = `${secondsOf(options.now)} ${options.at?.getTime()} ${name}`;
  const other = underWay.get(key);
  if (other?.lookups === evidence.lookups) await other.judging.catch(() => undefined);

  const known = entries.get(key);
  if (known?.policy === policy && (await stillHolds(context, known))) return known.value as Value;

  const own = child(context);
  const judging = judge(own).then((value) => {
    entries.set(key, { value, policy, restsOn: [...own.evidence.used] });
    return value;
  });
  underWay.set(key, { lookups: evidence.lookups, judging });
  return judging.finally(() => underWay.delete(key));
}

async function stillHolds({ evidence }: CheckContext, { restsOn }: Entry): Promise<boolean> {
  for (const [index, earlier] of restsOn.entries()) {
    const latest = evidence.lookUp(earlier.key, earlier.question, earlier.isLasting);
    if (latest === earlier) continue;
    if ((await latest.promised) !== earlier.answer) return false;
    restsOn[index] = latest;
  }
  return true;
}
