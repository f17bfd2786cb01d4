import { capabilitiesOf } from '@shared/capabilities';
import { ENDING_KINDS, type Ending, type EndingKind } from '@shared/endings';
import { TrustdeskError } from '@shared/errors/index';
import type { Holding } from '../chain/holdings';
import type { Judge } from '../chain/judge';
import type { Standing } from '../chain/revoke/standing';
import type { Context } from '../context';

/** A revoked attribute, and what has been stated about it. */
export interface Ended {
  holding: Holding;
  ending?: Ending;
}

/** Verifiers heed whoever the revocation names, and the root. Where parents are not recorded, it names the revoker. */
export function mayState({ network }: Context, { actor, isAdmin }: Standing, holding: Holding): boolean {
  const { did, tao, rootTao, state } = holding;
  const becomesTao = isAdmin && state !== 'revoked' && !capabilitiesOf(network).recordsParents;
  return did !== actor.did && (becomesTao || tao === actor.did || rootTao === actor.did);
}

export async function readEnded(judge: Judge, holdings: readonly Holding[]): Promise<Ended[]> {
  const ended: Ended[] = [];
  for (const holding of holdings.filter(({ state, filed }) => state === 'revoked' && filed)) {
    const { ending, gap } = await judge.ending(holding.did, holding.attributeId);
    if (gap !== undefined) {
      const message = `How attribute ${holding.attributeId} ended cannot be read. ${gap}`;
      throw new TrustdeskError('CHAIN_UNAVAILABLE', message);
    }
    ended.push({ holding, ending });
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
