import { availableParallelism } from 'node:os';
import type { MessagePort } from 'node:worker_threads';
import { reuseAnswers } from '@app/mirror/evidence/reuse-answers';
import { formerKeysIn } from '@app/mirror/held/former-keys';
import { HeldEvidence, type HeldOptions } from '@app/mirror/held/held-evidence';
import type { AccreditationState } from '@shared/endings';
import type { Check } from '@shared/report';
import type { AttributeRow } from '@store/mirror/attribute-tree';
import { Mirror } from '@store/mirror/mirror';
import { rowsByIds } from '@store/mirror/register';
import { accreditationState } from '@trust/chain/state';
import { createCompiledSchemas } from '@trust/schema-validator';
import { createVerifier, type Verifier, type VerifyOptions } from '@trust/verifier';

export interface Judged {
  state: AccreditationState;
  /** Why it is not active. */
  reason?: string;
}

export type When = Pick<VerifyOptions, 'now' | 'at'>;

interface Share extends Pick<HeldOptions, 'source' | 'network'> {
  file: string;
  when: When;
  /** The ids of records. Each stretch is answered on the port as soon as it is judged. */
  stretches: number[][];
  port: MessagePort;
}

const ATTRIBUTES_PER_WORKER = 2000;
/** Each takes about 150 MB, and a fourth would bring a large audit close to 600 MB. */
const MAX_WORKERS = 3;

export const workersFor = (attributes: number): number =>
  Math.max(1, Math.min(Math.ceil(attributes / ATTRIBUTES_PER_WORKER), availableParallelism(), MAX_WORKERS));

export function reasonOf(checks: readonly Check[]): string | undefined {
  const fault = checks.find(({ status }) => status === 'fail') ?? checks[0];
  return fault?.message;
}

export async function judge(
  verifier: Verifier,
  { did, attributeId }: Pick<AttributeRow, 'did' | 'attributeId'>,
  when: When,
): Promise<Judged> {
  const judged = await verifier.chainOf(did, attributeId, when);
  const state = accreditationState(judged);
  return state === 'active' ? { state } : { state, reason: reasonOf(judged.checks) };
}

/** One worker's part of a long list of accreditations. */
export function judgeShare({ file, source, network, when, stretches, port }: Share): Promise<void> {
  return Mirror.read(file, async (mirror) => {
    const held = new HeldEvidence(() => mirror, { source, network, at: when.at });
    const formerKeys = async (did: string) => formerKeysIn(mirror, did, source);
    const schemas = createCompiledSchemas();
    for (const ids of stretches) {
      // A stretch shares its accreditors with few others, so a lasting verifier would only fill its caches.
      const verifier = createVerifier({ ...reuseAnswers(held), formerKeys }, { schemas });
      const answers: Judged[] = [];
      for (const row of rowsByIds(mirror, ids)) answers.push(await judge(verifier, row, when));
      port.postMessage(answers);
    }
  });
}
