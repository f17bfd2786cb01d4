import type { HeldAccreditation, Role } from '@shared/chain';
import type { Task } from '@shared/progress';
import { recordKey } from '@store/mirror/records';
import type { Attribute } from '@trust/records';
import type { Context } from '../context';
import { ebsiReader } from '../networks/clients';
import { mirrorOf } from '../registry/mirror-database';
import { readTerms, type Terms } from './read-terms';
import { roleOf } from './registry-calls';

/** One attribute of an issuer, as the registry has it. Nothing here has been verified. */
export interface Holding extends Pick<Attribute, 'issuerType' | 'tao' | 'rootTao' | 'parentAttributeId'> {
  did: string;
  attributeId: string;
  /** Of the latest revision. Older servers and other tools call this the attribute's id. */
  revisionId: string;
  /** For a revoked one, the role that it had. */
  role?: Role;
  state: HeldAccreditation['state'];
  /** Under whom it stands or stood. Revoking makes the revoker its `tao`. */
  grantor: string;
  /** What its holder filed; for a revoked one, what it had filed. `tao` is whom the registry named at the time. */
  filed?: Terms & { tao: string };
}

/** `revisions` ends with the latest. Earlier ones matter only for a revoked attribute, whose body is gone. */
function holdingOf(context: Context, did: string, attributeId: string, revisions: Attribute[]): Holding[] {
  const latest = revisions.at(-1);
  if (!latest) return [];
  const { hash: revisionId, issuerType, tao, rootTao, parentAttributeId } = latest;
  const live = revisions.filter((revision) => revision.issuerType !== 'Revoked');
  const source = issuerType === 'Revoked' ? live.findLast(({ body }) => body !== '') : latest;
  const terms = source && readTerms(source.body);
  const filed = terms && { ...terms, tao: source.tao };

  let state: Holding['state'] = 'active';
  if (issuerType === 'Revoked') state = 'revoked';
  else if (latest.body === '') state = 'invited';
  else if (filed?.expires && Date.parse(filed.expires) < context.now().getTime()) state = 'expired';
  const lastLive = live.at(-1);
  const place = { tao, rootTao, parentAttributeId, grantor: lastLive?.tao ?? tao };
  return [{ did, attributeId, revisionId, issuerType, ...place, role: roleOf(lastLive?.issuerType), state, filed }];
}

/** Oldest first. */
export async function readHoldings(context: Context, did: string, { signal }: Partial<Task> = {}): Promise<Holding[]> {
  const reader = ebsiReader(context);
  const holdings: Holding[] = [];
  for (const { attributeId, latest } of await reader.attributesOf(did, { signal })) {
    const history = latest.issuerType === 'Revoked' ? await reader.history(did, attributeId, latest, { signal }) : [];
    holdings.push(...holdingOf(context, did, attributeId, [...history.slice(0, -1), latest]));
  }
  return holdings;
}

export function mirroredHoldings(context: Context, did: string): Holding[] {
  const { records } = mirrorOf(context);
  return records.ofDid('attribute', did).flatMap(({ item, value }) => {
    const earlier = records.get(recordKey('history', did, item))?.value?.earlier ?? [];
    return value ? holdingOf(context, did, item, [...earlier, value]) : [];
  });
}
