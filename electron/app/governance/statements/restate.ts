import type { Context } from '@app/workspace/context';
import { capabilitiesOf } from '@shared/capabilities';
import { ENDING_KINDS, type Ending, type EndingKind } from '@shared/endings';
import { TrustdeskError } from '@shared/errors/index';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import type { Judge } from '../accreditations/judge';
import type { WriteAccess } from '../accreditations/write-access';

/** A revoked attribute, and what has been stated about it. */
export interface Ended {
  issuerAttribute: IssuerAttribute;
  ending?: Ending;
}

/** Verifiers heed whoever the revocation names, and the root. Where parents are not recorded, it names the revoker. */
export function mayState({ network }: Context, { actor, isAdmin }: WriteAccess, held: IssuerAttribute): boolean {
  const { did, tao, rootTao, filing } = held;
  const becomesTao = isAdmin && filing !== 'revoked' && !capabilitiesOf(network).recordsParents;
  return did !== actor.did && (becomesTao || tao === actor.did || rootTao === actor.did);
}

export async function readEnded(judge: Judge, attributes: readonly IssuerAttribute[]): Promise<Ended[]> {
  const ended: Ended[] = [];
  for (const issuerAttribute of attributes.filter(({ filing, filed }) => filing === 'revoked' && filed)) {
    const { ending, gap } = await judge.ending(issuerAttribute.did, issuerAttribute.attributeId);
    if (gap !== undefined) {
      const message = `How attribute ${issuerAttribute.attributeId} ended cannot be read. ${gap}`;
      throw new TrustdeskError('CHAIN_UNAVAILABLE', message);
    }
    ended.push({ issuerAttribute, ending });
  }
  return ended;
}

/** Whether something that stands under the ending as it is would fail under this one. */
export function isHarsher(kind: EndingKind, since: string | undefined, { ending }: Ended): boolean {
  if (!ending?.since || ending.kind === 'revoked') return false;
  if (kind !== 'revoked' && since !== undefined && since < ending.since) return true;
  return (
    (kind === 'revoked' || kind === 'compromised') && ENDING_KINDS.indexOf(kind) > ENDING_KINDS.indexOf(ending.kind)
  );
}
