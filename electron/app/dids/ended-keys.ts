import { isoOf, secondsOf } from '@trust/time';
import type { Context } from '../context';
import { outbox, planOf, withOutputs } from '../jobs/outbox';
import { ebsiReader } from '../networks/clients';
import { documentKeys } from './document-keys';
import type { NamedKey, Subject } from './subject';

/** The registry does not show whether a key has expired or is revoked, so only our own record tells. */
function revokedAsOf(context: Context, did: string, keyId: string): number | undefined {
  for (const row of outbox(context).minedStepsNaming(keyId)) {
    const step = planOf(row);
    if (step.kind !== 'transaction' || step.call.method !== 'revokeVerificationMethod') continue;
    const { args } = step.call;
    if (args.did === did && args.vMethodId === keyId) return Number(withOutputs(context, row.jobId, args.notAfter));
  }
  return undefined;
}

/** A revocation overwrites the key's end, so one that is dated after it would bring the key back for that time. */
async function outlasted(context: Context, did: string, { id, held }: NamedKey, notAfter: number): Promise<boolean> {
  if (!held || held.role === 'encryption' || held.state === 'pending') return false;
  const lastKnown = secondsOf(new Date(held.retiredAt ?? held.createdAt));
  if (held.state === 'active' && lastKnown > notAfter) return true;
  const validAt = isoOf(Math.max(lastKnown, notAfter + 1));
  return documentKeys(await ebsiReader(context).didDocument(did, { validAt })).some((key) => key.id === id);
}

/** A key that the document no longer lists still verifies a token that a thief dates into its time. */
export async function sortEndedKeys(context: Context, { did }: Subject, keys: readonly NamedKey[], notAfter: number) {
  const revocable: NamedKey[] = [];
  const warnings: string[] = [];
  for (const key of keys.filter(({ listed }) => !listed)) {
    const revoked = revokedAsOf(context, did, key.id);
    if (revoked === undefined) {
      if (await outlasted(context, did, key, notAfter)) revocable.push(key);
    } else if (revoked > notAfter && key.held?.role === 'signing') {
      warnings.push(
        `The ${key.label} is revoked as of ${isoOf(revoked)}, and the registry lets nobody change that. A forgery that is dated earlier still verifies.`,
      );
    }
  }
  return { revocable, warnings };
}
