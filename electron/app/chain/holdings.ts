import type { AttributeReply } from '@ebsi/replies';
import type { HeldAccreditation, Role } from '@shared/chain';
import type { Task } from '@shared/progress';
import { recordKey } from '@store/mirror/records';
import type { Context } from '../context';
import { ebsiReader } from '../networks/clients';
import { mirrorOf } from '../registry/mirror-database';
import { readTerms, type Terms } from './read-terms';
import { roleOf } from './registry-calls';

/** One attribute of an issuer, as the registry has it. Nothing here has been verified. */
export interface Holding extends Pick<AttributeReply, 'issuerType' | 'tao' | 'rootTao'> {
  did: string;
  attributeId: string;
  /** Of the latest revision. Older servers and other tools call this the attribute's id. */
  revisionId: string;
  /** For a revoked one, the role that it had. */
  role?: Role;
  state: HeldAccreditation['state'];
  /** What its holder filed; for a revoked one, what it had filed. `tao` is whom the registry named at the time. */
  filed?: Terms & { tao: string };
}

/** `revisions` ends with the latest. Earlier ones matter only for a revoked attribute, whose body is gone. */
function holdingOf(context: Context, did: string, attributeId: string, revisions: AttributeReply[]): Holding[] {
  const latest = revisions.at(-1);
  if (!latest) return [];
  const { hash: revisionId, issuerType, tao, rootTao } = latest;
  const live = revisions.filter((revision) => revision.issuerType !== 'Revoked');
  const source = issuerType === 'Revoked' ? live.findLast(({ body }) => body !== '') : latest;
  const terms = source && readTerms(source.body);
  const filed = terms && { ...terms, tao: source.tao };

  let state: Holding['state'] = 'active';
  if (issuerType === 'Revoked') state = 'revoked';
  else if (latest.body === '') state = 'invited';
  else if (filed?.expires && Date.parse(filed.expires) < context.now().getTime()) state = 'expired';
  return [
    { did, attributeId, revisionId, issuerType, tao, rootTao, role: roleOf(live.at(-1)?.issuerType), state, filed },
  ];
}

/** Oldest first. */
export async function readHoldings(context: Context, did: string, { signal }: Partial<Task> = {}): Promise<Holding[]> {
  const reader = ebsiReader(context);
  const holdings: Holding[] = [];
  for (const listedId of (await reader.attributeIds(did, { signal })) ?? []) {
    const latest = await reader.attribute(did, listedId, { signal });
    if (!latest) continue;
    // Older servers list an attribute under the id of its latest revision.
    const needsHistory = latest.issuerType === 'Revoked' || (latest.hash === listedId && latest.body !== '');
    const revisions = needsHistory ? ((await reader.revisions(did, listedId, { signal })) ?? []) : [];
    const attributeId =
      revisions[0]?.hash ??
      (latest.hash === listedId ? await reader.firstRevisionId(did, listedId, { signal }) : undefined) ??
      listedId;
    holdings.push(...holdingOf(context, did, attributeId, [...revisions.slice(0, -1), latest]));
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
