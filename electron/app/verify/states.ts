import { LRUCache } from 'lru-cache';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import type { OpenView } from '@app/mirror/view';
import { service } from '@app/workspace/context';
import { yielding } from '@app/workspace/yielding';
import type { AccreditationState } from '@shared/endings';
import type { Task } from '@shared/progress';
import type { View } from '@shared/registry';
import type { Check } from '@shared/report';
import type { AttributeRow } from '@store/mirror/attribute-tree';
import { datesPassed, rowsByIds } from '@store/mirror/register';
import { accreditationState } from '@trust/chain/state';
import { createVerifier } from '@trust/verifier';
import { compiledSchemas } from './compiled-schemas';

export interface Judged {
  state: AccreditationState;
  /** Why it is not active. */
  reason?: string;
}

export type JudgedView = OpenView & {
  at?: string;
  judge(attribute: Pick<AttributeRow, 'did' | 'attributeId'>): Promise<Judged>;
};

export function reasonOf(checks: readonly Check[]): string | undefined {
  const fault = checks.find(({ status }) => status === 'fail') ?? checks[0];
  return fault?.message;
}

/** Asks as `verify --offline` or `--snapshot` does, so that no view can differ from a verdict. */
export async function withVerifier(view: OpenView, { at, snapshot }: View): Promise<JudgedView> {
  const { context } = view;
  const when = { now: context.now(), at: at === undefined ? undefined : new Date(at) };
  const evidence = await openEvidence(context, { offline: true, snapshot, at: when.at, reuseMs: Infinity });
  const verifier = createVerifier(evidence, { schemas: compiledSchemas(context) });
  return {
    ...view,
    at,
    async judge({ did, attributeId }) {
      const standing = await verifier.standing(did, attributeId, when);
      const state = accreditationState(standing);
      return state === 'active' ? { state } : { state, reason: reasonOf(standing.checks) };
    },
  };
}

/** A status list's expiry changes no record, so nothing is kept for longer than this. */
const KEPT_MS = 5 * 60_000;

const knownStates = service(() => new LRUCache<string, Map<number, AccreditationState>>({ max: 2 }));

/** Those of the attributes that are in a state. A filter asks again for each page, so the answers are kept. */
export async function thoseIn(view: JudgedView, state: AccreditationState, ids: number[], task: Task) {
  const { context, mirror, network, now, at } = view;
  const records = [mirror.file, mirror.records.lastId(), mirror.syncs.isMidChange(), mirror.ledger.state()];
  const key = JSON.stringify([records, network, at ?? [datesPassed(mirror, now), Math.floor(now / KEPT_MS)]]);
  const states = knownStates(context).get(key) ?? new Map<number, AccreditationState>();
  knownStates(context).set(key, states);
  // Any later look can settle what was unknown.
  const open = ids.filter((id) => (states.get(id) ?? 'unknown') === 'unknown');
  let done = 0;
  for await (const row of yielding(rowsByIds(mirror, open), task.signal)) {
    states.set(row.recordId, (await view.judge(row)).state);
    if (++done % 1000 === 0) task.progress({ message: 'Checking the accreditations', done, total: open.length });
  }
  return ids.filter((id) => states.get(id) === state);
}
