import { ebsiReader } from '@app/mirror/clients';
import { documentKeys } from '@app/signing/identities/document-keys';
import { minedIntents } from '@app/signing/jobs/earlier-jobs';
import type { Context } from '@app/workspace/context';
import { capabilitiesOf } from '@shared/capabilities';
import { isoOf, secondsOf } from '@trust/time';
import { signs, type NamedKey, type Subject } from '../documents/subject';

/** The registry does not show whether a key has expired or is revoked, so only our own record tells. */
export function revokedAsOf(context: Context, did: string, keyId: string): number | undefined {
  const { rollingRevokes } = capabilitiesOf(context.network);
  for (const intent of minedIntents(context, keyId)) {
    if (intent.kind === 'revokeKey' && intent.did === did && intent.keyId === keyId) return intent.notAfter;
    if (rollingRevokes && intent.kind === 'rollKey' && intent.did === did && intent.oldKeyId === keyId)
      return intent.period.notBefore + intent.duration;
  }
  return undefined;
}

export const finalEnd = ({ label }: NamedKey, revoked: number): string =>
  `The ${label} is revoked as of ${isoOf(revoked)}, and the registry lets nobody change that.`;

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
  const final: NamedKey[] = [];
  const warnings: string[] = [];
  for (const key of keys) {
    const revoked = revokedAsOf(context, did, key.id);
    if (revoked === undefined) {
      if (!key.listed && (await outlasted(context, did, key, notAfter))) revocable.push(key);
      continue;
    }
    final.push(key);
    if (revoked > notAfter && signs(key))
      warnings.push(`${finalEnd(key, revoked)} A forgery that is dated earlier still verifies.`);
  }
  return { revocable, final, warnings };
}
