import { on } from 'node:events';
import { MessageChannel } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import type { OpenView } from '@app/mirror/view';
import { service, type Task } from '@app/workspace/context';
import { inWorker } from '@app/workspace/in-worker';
import { chunksOf } from '@app/workspace/map-few';
import { yielding } from '@app/workspace/yielding';
import type { AccreditationState } from '@shared/endings';
import type { View } from '@shared/registry';
import type { AttributeRow } from '@store/mirror/attribute-tree';
import { datesPassed, rowsByIds } from '@store/mirror/register';
import { createVerifier } from '@trust/verifier';
import { compiledSchemas } from './compiled-schemas';
import { judge, workersFor, type Judged, type judgeShare, type When } from './judge-share';

export type JudgedView = OpenView & {
  when: When;
  judge(attribute: Pick<AttributeRow, 'did' | 'attributeId'>): Promise<Judged>;
};

/** Asks as `verify --offline` or `--snapshot` does, so that no view can differ from a verdict. */
export async function withVerifier(view: OpenView, { at, snapshot }: View): Promise<JudgedView> {
  const { context } = view;
  const when = { now: context.now(), at: at === undefined ? undefined : new Date(at) };
  const evidence = await openEvidence(context, { offline: true, snapshot, at: when.at, reuseMs: Infinity });
  const verifier = createVerifier(evidence, { schemas: compiledSchemas(context) });
  return { ...view, when, judge: (attribute) => judge(verifier, attribute, when) };
}

/** No more than this many are judged on the main thread: a worker would take longer to start. */
const STRETCH = 250;

/** Each worker takes every so many stretches, so asking them in turn keeps the order. */
async function* judgedInWorkers(view: JudgedView, ids: number[], task: Task): AsyncGenerator<Judged[]> {
  const { mirror, network, when, snapshot } = view;
  const source = snapshot ? 'snapshot' : 'mirror';
  const all = chunksOf(ids, STRETCH);
  const count = workersFor(ids.length);
  const stop = new AbortController();
  const signal = AbortSignal.any([task.signal, stop.signal]);
  const workers = Array.from({ length: count }, (_, share) => {
    const { port1: ours, port2: port } = new MessageChannel();
    const stretches = all.filter((_, n) => n % count === share);
    const input = { file: mirror.file, source, network, when, stretches, port } as const;
    const done = inWorker<typeof judgeShare>('judgeShare', input, { ...task, signal }, [port]);
    return { ours, answers: on(ours, 'message', { signal }), done: done.catch((error: unknown) => stop.abort(error)) };
  });
  try {
    for (const n of all.keys()) yield (await workers[n % count]?.answers.next())?.value[0] as Judged[];
  } catch (error) {
    throw signal.reason ?? error;
  } finally {
    stop.abort();
    for (const { ours, done } of workers) await done.then(() => ours.close());
  }
}

/** The attributes of these records, in that order, each with its state. */
export async function* judgeEach(view: JudgedView, ids: number[], task: Task): AsyncGenerator<AttributeRow & Judged> {
  const rows = rowsByIds(view.mirror, ids);
  if (ids.length <= STRETCH) {
    for await (const row of yielding(rows, task.signal)) yield { ...row, ...(await view.judge(row)) };
    return;
  }
  for await (const answers of judgedInWorkers(view, ids, task))
    for await (const judged of yielding(answers, task.signal))
      yield { ...(rows.next().value as AttributeRow), ...judged };
}

/** A status list's expiry changes no record, so nothing is kept for longer than this. */
const KEPT_MS = 5 * 60_000;

const knownStates = service(() => new LRUCache<string, Map<number, AccreditationState>>({ max: 2 }));

/** Those of the attributes that are in a state. A filter asks again for each page, so the answers are kept. */
export async function thoseIn(view: JudgedView, state: AccreditationState, ids: number[], task: Task) {
  const { context, mirror, network, now, when } = view;
  const records = [mirror.file, mirror.records.lastId(), mirror.syncs.isMidChange(), mirror.ledger.state()];
  const key = JSON.stringify([records, network, when.at ?? [datesPassed(mirror, now), Math.floor(now / KEPT_MS)]]);
  const states = knownStates(context).get(key) ?? new Map<number, AccreditationState>();
  knownStates(context).set(key, states);
  // Any later look can settle what was unknown.
  const open = ids.filter((id) => (states.get(id) ?? 'unknown') === 'unknown');
  let done = 0;
  for await (const row of judgeEach(view, open, task)) {
    states.set(row.recordId, row.state);
    if (++done % 1000 === 0) task.progress({ message: 'Checking the accreditations', done, total: open.length });
  }
  return ids.filter((id) => states.get(id) === state);
}
