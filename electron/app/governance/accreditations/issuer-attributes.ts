import { ebsiReader } from '@app/mirror/clients';
import { mirrorOf } from '@app/mirror/mirror-database';
import type { Context, Task } from '@app/workspace/context';
import type { NamedDid, Role } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { recordKey } from '@store/mirror/records';
import { filingOf, type Filing } from '@trust/chain/filed-body';
import { isLegalEntityDid } from '@trust/did/ebsi';
import type { Attribute } from '@trust/records';
import { endOf, readTerms, type FiledTerms } from './read-terms';
import { roleOf } from './registry-calls';

/** One attribute of an issuer, as the registry has it. Nothing here has been verified. */
export interface IssuerAttribute extends Pick<Attribute, 'issuerType' | 'tao' | 'rootTao' | 'parentAttributeId'> {
  did: string;
  attributeId: string;
  /** Of the latest revision. Older servers and other tools call this the attribute's id. */
  revisionId: string;
  /** For a revoked one, the role that it had. */
  role?: Role;
  filing: Filing;
  /** Filed, and not past its own expiry. Only the judge can say whether it counts. */
  isInDate: boolean;
  /** Under whom it stands or stood. Revoking makes the revoker its `tao`. */
  grantor: string;
  /** What its holder filed; for a revoked one, what it had filed. `tao` is whom the registry named at the time. */
  filed?: FiledTerms & { tao: string };
}

/** `revisions` ends with the latest. Earlier ones matter only for a revoked attribute, whose body is gone. */
function attributeOf(context: Context, did: string, attributeId: string, revisions: Attribute[]): IssuerAttribute[] {
  const latest = revisions.at(-1);
  if (!latest) return [];
  const { hash: revisionId, issuerType, tao, rootTao, parentAttributeId } = latest;
  const live = revisions.filter((revision) => revision.issuerType !== 'Revoked');
  const source = issuerType === 'Revoked' ? live.findLast(({ body }) => body !== '') : latest;
  const terms = source && readTerms(source.body, did);
  const filed = terms && { ...terms, tao: source.tao };

  const filing = filingOf(latest);
  const isInDate = filing === 'filed' && endOf(filed?.expires) >= context.now().getTime();
  const lastLive = live.at(-1);
  const place = { tao, rootTao, parentAttributeId, grantor: lastLive?.tao ?? tao };
  const role = roleOf(lastLive?.issuerType);
  return [{ did, attributeId, revisionId, issuerType, ...place, role, filing, isInDate, filed }];
}

/** Oldest first. */
export async function readIssuerAttributes(
  context: Context,
  did: string,
  { signal }: Partial<Task> = {},
): Promise<IssuerAttribute[]> {
  const reader = ebsiReader(context);
  const attributes: IssuerAttribute[] = [];
  for (const { attributeId, latest } of await reader.attributesOf(did, { signal })) {
    const history = latest.issuerType === 'Revoked' ? await reader.history(did, attributeId, latest, { signal }) : [];
    attributes.push(...attributeOf(context, did, attributeId, [...history.slice(0, -1), latest]));
  }
  return attributes;
}

export function mirroredAttributes(context: Context, did: string): IssuerAttribute[] {
  const { records } = mirrorOf(context);
  return records.ofDid('attribute', did).flatMap(({ item, value }) => {
    const earlier = records.get(recordKey('history', did, item))?.value?.earlier ?? [];
    return value ? attributeOf(context, did, item, [...earlier, value]) : [];
  });
}

export async function attributesOf(context: Context, did: string, task: Task | undefined, offline = false) {
  return offline ? mirroredAttributes(context, did) : readIssuerAttributes(context, did, task);
}

export function assertOrganisation(party: NamedDid): void {
  if (isLegalEntityDid(party.did)) return;
  throw new TrustdeskError('GRANT_NOT_PERMITTED', `${nameOf(party)} is not the did:ebsi of an organisation.`, {
    remedy: 'Only organisations are accredited. Ask for the card of a did:ebsi identity.',
  });
}

/** Only its own word. Whether the claim holds is for `trust/chain/support-office.ts` to say. */
export const claimsToBeOffice = ({ role, filed }: Pick<IssuerAttribute, 'role' | 'filed'>): boolean =>
  role === 'root' && filed?.isSelfAttestation === true;
