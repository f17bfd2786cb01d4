import { LRUCache } from 'lru-cache';
import { unavailable, type Answer, type Evidence } from '@trust/evidence';
import { explainMirrorError } from '../mirror-database';

export interface Freshness {
  maxAgeMs: number;
  now(): number;
  /** When it changes, nothing asked for earlier is used again, not even a request still under way. */
  generation(): number;
}

interface Entry {
  answer: Promise<Answer<unknown>>;
  askedAt: number;
  freshUntil: number;
}

/** For a snapshot, or a mirror that is read at one instant. */
const UNCHANGING: Freshness = { maxAgeMs: Infinity, now: () => 0, generation: () => 0 };

const MAX_CHARACTERS = 48_000_000;
const ENTRY_OVERHEAD = 500;

/** Long enough that a batch does not wait out an outage once for each token, and short enough to see it end. */
const OUTAGE_MAX_AGE_MS = 2000;

/** Asks a source once for each resource, however many wait for it, and gives the same answer while it is fresh. */
export function reuseAnswers(
  source: Evidence & Required<Pick<Evidence, 'revisions' | 'timestamp'>>,
  { maxAgeMs, now, generation }: Freshness = UNCHANGING,
): Evidence {
  const entries = new LRUCache<string, Entry>({ maxSize: MAX_CHARACTERS });
  let knownGeneration = generation();

  function settle(key: string, entry: Entry, answer: Answer<unknown>): void {
    if (entries.peek(key) !== entry) return;
    const outage = answer.state === 'unavailable';
    const freshUntil = outage ? now() + Math.min(maxAgeMs, OUTAGE_MAX_AGE_MS) : entry.askedAt + maxAgeMs;
    const size = key.length + JSON.stringify(answer).length + ENTRY_OVERHEAD;
    entries.set(key, { ...entry, freshUntil }, { size });
  }

  function reuse<Value>(key: string, ask: () => Promise<Answer<Value>>): Promise<Answer<Value>> {
    const currentGeneration = generation();
    if (currentGeneration !== knownGeneration) entries.clear();
    knownGeneration = currentGeneration;

    const time = now();
    const held = entries.get(key);
    if (held && held.askedAt <= time && time < held.freshUntil) return held.answer as Promise<Answer<Value>>;

    const answer = ask()
      .then((settled) => {
        settle(key, entry, settled);
        return settled;
      })
      .catch((thrown: unknown) => {
        entries.delete(key);
        const { message, remedy } = explainMirrorError(thrown);
        return unavailable(`${message} ${remedy}`);
      });
    const entry: Entry = { answer, askedAt: time, freshUntil: Infinity };
    entries.set(key, entry, { size: key.length + ENTRY_OVERHEAD });
    return answer;
  }

  const { nameDoubt } = source;
  const time = (date?: Date): number | string => date?.getTime() ?? 'now';
  return {
    network: source.network,
    references: source.references,
    didDocument: (did, validAt) => reuse(`did ${time(validAt)} ${did}`, () => source.didDocument(did, validAt)),
    issuer: (did) => reuse(`issuer ${did}`, () => source.issuer(did)),
    attribute: (did, id, at) => reuse(`attribute ${time(at)} ${id} ${did}`, () => source.attribute(did, id, at)),
    statusList: (address, at) =>
      reuse(`list ${time(at)} ${address.proxyId} ${address.did.length} ${address.did} ${address.path}`, () =>
        source.statusList(address, at),
      ),
    revisions: (did, id, withDates) =>
      reuse(`revisions ${withDates} ${id} ${did}`, () => source.revisions(did, id, withDates)),
    nameDoubt: nameDoubt && ((did, name) => reuse(`name ${did} ${name}`, () => nameDoubt(did, name))),
    timestamp: (hash) => reuse(`timestamp ${hash}`, () => source.timestamp(hash)),
    schema: (id) => reuse(`schema ${id}`, () => source.schema(id)),
    policies: (address) => reuse(`policies ${address}`, () => source.policies(address)),
  };
}
