import { service, type Context } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import type { Actor } from '@shared/review';
import { isObject, parseJson, stringsOf } from '@trust/json';

export interface OwnRevocation {
  signers: string[];
  at: string;
  reason?: string;
  /** An invitation was taken back, which says nothing against the organisation. */
  isWithdrawal: boolean;
}

const known = service(() => ({
  lastJob: 0,
  revoked: new Map<string, OwnRevocation>(),
  reinstatedByRow: new Set<string>(),
}));

/** By attribute, what the results of this workspace's jobs say. The registry keeps no reason, and tells no date. */
export function ownRevocations(context: Context) {
  const index = known(context);
  const lastJob = outbox(context).lastJobNumber();
  for (const { resultJson, signersJson, createdAt, reason } of outbox(context).jobsAfter(index.lastJob)) {
    const result = parseJson(resultJson ?? '');
    if (!isObject(result)) continue;
    const signers = (JSON.parse(signersJson) as Actor[]).map(({ did }) => did);
    const facts = { signers, at: createdAt, reason: reason ?? undefined };
    for (const id of [result.revoked, result.revokedBelow].flatMap(stringsOf))
      index.revoked.set(id, { ...facts, isWithdrawal: false });
    for (const id of stringsOf(result.withdrawn)) index.revoked.set(id, { ...facts, isWithdrawal: true });
    for (const id of stringsOf(result.reinstated)) index.reinstatedByRow.add(id);
  }
  index.lastJob = lastJob;
  return index;
}
