import type { Context } from '@app/workspace/context';
import { accreditationsFor, type Authority, type ValidAccreditation } from '../accreditations/authority';
import type { GrantRequest } from '../accreditations/grant-request';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import { endOf } from '../accreditations/read-terms';
import type { Grant } from '../invitations/grant';
import { resolveGrant } from './resolve-grant';

/** Whether it cites an accreditation of the grantor's that no longer holds, though the grantor has another. */
export function hasLostItsParent(
  { actor, accreditations, judge }: Authority,
  { did, role, filed, parentAttributeId }: IssuerAttribute,
): boolean {
  if (filed?.issuer !== actor.did || (role === 'root' && did === actor.did)) return false;
  const cited = filed.cited.map((reference) => judge.evidence.references.locate(reference).resource);
  const parents =
    parentAttributeId && role !== 'root'
      ? [parentAttributeId]
      : cited.flatMap((resource) => (resource?.kind === 'attribute' ? [resource.id] : []));
  return !accreditations.some(({ attributeId }) => parents.includes(attributeId));
}

/** Under the parent that the registry records, where that can grant it. A root that renews itself has none. */
export function resolveRenewal(
  context: Context,
  authority: Authority,
  held: IssuerAttribute,
  wanted: GrantRequest,
): Promise<Grant> {
  const { did, role, attributeId, rootTao, parentAttributeId } = held;
  if (role === 'root' && did === authority.actor.did) {
    const itself: ValidAccreditation = { attributeId, rootTao, grants: [role], scope: [], accreditors: [] };
    return resolveGrant(context, authority, wanted, [itself]);
  }
  const accreditations = accreditationsFor(authority, wanted.role);
  const parent = accreditations.filter(
    (accreditation) =>
      accreditation.attributeId === parentAttributeId && endOf(accreditation.expires) > endOf(held.filed?.expires),
  );
  return resolveGrant(context, authority, wanted, [...new Set([...parent, ...accreditations])]);
}
