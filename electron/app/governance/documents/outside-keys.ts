import { hasMark } from '@app/signing/jobs/outbox';
import type { Context } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import type { PublicJwk } from '@trust/records';

// Aliases rather than interfaces, so that they fit a job's JSON.
export type EndedKey = { id: string; label: string; publicJwk?: PublicJwk; issued: boolean };

/** The result of a job that ends every other holder's keys. */
export type HandoverResult = {
  operation: 'handover';
  as: string;
  ended: EndedKey[];
  /** Key ids and controllers. */
  kept: string[];
  isVoid: boolean;
  /** What the old keys signed is to be listed in the DID document. */
  isListed?: boolean;
};

export type RecoveryKeyResult = { operation: 'recovery-key'; as: string; keyId: string };

/** Oldest first. Our own jobs are the only record of keys that this workspace never held. */
function resultsOf<Result extends { operation: string }>(context: Context, operation: Result['operation'], as: string) {
  return outbox(context)
    .jobsAfter(0)
    .filter((job) => hasMark(job, { operation, as }))
    .map(({ resultJson }) => JSON.parse(resultJson ?? '{}') as Result);
}

export const handoversOf = (context: Context, did: string): HandoverResult[] =>
  resultsOf<HandoverResult>(context, 'handover', did);

export const endedKeysOf = (context: Context, did: string): EndedKey[] =>
  handoversOf(context, did).flatMap(({ ended }) => ended);

export const recoveryKeyIds = (context: Context, did: string): string[] =>
  resultsOf<RecoveryKeyResult>(context, 'recovery-key', did).map(({ keyId }) => keyId);
