import type { Context, Task } from '@app/workspace/context';
import { capabilitiesOf } from '@shared/capabilities';
import type { Grantable, InvitedRole, ScopeEntry } from '@shared/chain';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import type { Actor } from '@shared/review';
import { attributesOf, claimsToBeOffice, type IssuerAttribute } from './issuer-attributes';
import { holdsAdminPolicy, openJudge, type Judge } from './judge';
import { endOf } from './read-terms';

/** A sound accreditation of the acting identity, under which it may grant something. */
export interface ValidAccreditation {
  attributeId: string;
  rootTao: string;
  grants: InvitedRole[];
  /** Absent for a RootTAO, which is not bound to any. */
  scope?: ScopeEntry[];
  /** The earliest end on the way to the root. */
  expires?: string;
  /** All who stand above it. */
  accreditors: string[];
}

export interface Authority {
  identity: Identity;
  actor: Actor;
  attributes: IssuerAttribute[];
  /** Longest lasting first. */
  accreditations: ValidAccreditation[];
  /** Why its other accreditations are of no use. */
  faults: { message: string; unknown: boolean }[];
  judge: Judge;
  /** The key that will sign, where the same job is yet to add it. */
  signsWith?: string;
  offline: boolean;
}

type Powers = Pick<ValidAccreditation, 'grants' | 'scope'>;

async function powersOf(context: Context, { identity, offline }: Authority, held: IssuerAttribute): Promise<Powers[]> {
  const { role, filed } = held;
  const scope = filed?.scope ?? [];
  const accrediting: Powers = { grants: ['ti', 'tao', 'onboard'] };
  if (role === 'tao') return [{ ...accrediting, scope }];
  const authorisingRoots: Powers = { grants: ['root', 'onboard'], scope: [] };
  const claimsRoots = claimsToBeOffice(held);
  // There any root may word its own accreditation as the Support Office does, and only the policy tells them apart.
  if (role === 'root' && capabilitiesOf(context.network).rootsSignThemselves) {
    const mayBeOffice = claimsRoots && (await holdsAdminPolicy(context, identity, offline)) !== false;
    return mayBeOffice ? [accrediting, authorisingRoots] : [accrediting];
  }
  if (role === 'root' && filed?.role === 'root') return [accrediting];
  if (role === 'ti' && !capabilitiesOf(context.network).issuersOnboard) return [{ grants: [], scope: [] }];
  // The Support Office is filed as a RootTAO, but what it holds only lets it authorise other roots.
  return [claimsRoots ? authorisingRoots : { grants: ['onboard'], scope: [] }];
}

/** What an identity may do, judged by the same rules that a verifier will apply to what it signs. */
export async function readAuthority(
  context: Context,
  identity: Identity,
  { offline = false, task }: { offline?: boolean; task?: Task } = {},
): Promise<Authority> {
  const { did, name } = identity;
  const judge = await openJudge(context, { offline });
  const attributes = identity.method === 'ebsi' ? await attributesOf(context, did, task, offline) : [];

  const actor = { did, name };
  const authority: Authority = { identity, actor, attributes, accreditations: [], faults: [], judge, offline };
  for (const attribute of attributes.filter(({ filing }) => filing === 'filed')) {
    const { attributeId, rootTao } = attribute;
    for (const powers of await powersOf(context, authority, attribute)) {
      const { verdict, reason, expires, accreditors } = await judge.attribute(did, attributeId);
      if (verdict === 'valid') authority.accreditations.push({ attributeId, rootTao, expires, accreditors, ...powers });
      else authority.faults.push({ message: reason, unknown: verdict === 'undetermined' });
    }
  }
  // After a transfer two end together, and the older is about to be retired.
  const place = (accreditation: ValidAccreditation): number =>
    attributes.findIndex((held) => held.attributeId === accreditation.attributeId);
  authority.accreditations.sort((a, b) => endOf(b.expires) - endOf(a.expires) || place(b) - place(a));
  return authority;
}

/** Why it cannot accredit anyone, if it cannot. */
export function obstacleOf({ identity, attributes, accreditations, faults }: Authority): string | undefined {
  const { name } = identity;
  if (accreditations.some(({ grants }) => grants.length > 1)) return undefined;
  if (identity.method === 'key') return `${name} is a did:key, which can hold credentials but no accreditation.`;
  if (faults[0]) return `The accreditation of ${name} cannot be relied on. ${faults[0].message}`;
  if (accreditations.length > 0) return `${name} is a Trusted Issuer. Only a TAO or a RootTAO may accredit.`;
  if (attributes.some(({ filing }) => filing === 'invited')) return `${name} is invited, but has not accepted yet.`;
  if (attributes.length > 0) return `The accreditation of ${name} was revoked.`;
  return `${name} holds no accreditation. Send its card to an accreditor, and accept the invitation.`;
}

export function accreditationsFor(
  authority: Authority,
  role: InvitedRole,
): [ValidAccreditation, ...ValidAccreditation[]] {
  const [first, ...others] = authority.accreditations.filter(({ grants }) => grants.includes(role));
  if (first) return [first, ...others];
  const unknown = authority.faults.find((fault) => fault.unknown);
  if (unknown) throw new TrustdeskError('CHAIN_UNAVAILABLE', unknown.message);
  const wrongRole =
    role === 'root'
      ? 'Only the Support Office may authorise a RootTAO.'
      : `${authority.actor.name} is the Support Office, which authorises RootTAOs. They accredit TAOs and issuers.`;
  throw new TrustdeskError('GRANT_NOT_PERMITTED', obstacleOf(authority) ?? wrongRole);
}

export function grantableOf(authority: Authority, suggestions: ScopeEntry[]): Grantable {
  const { actor, accreditations, offline } = authority;
  const accrediting = accreditations.filter(({ grants }) => grants.length > 1);
  const anyScope = accrediting.some(({ scope }) => !scope);
  const entries = accreditations.flatMap(({ scope = suggestions, expires }) =>
    scope.map((entry) => ({ ...entry, expires })),
  );
  return {
    ...actor,
    roles: (['ti', 'tao', 'root', 'onboard'] as const).filter((role) =>
      accreditations.some(({ grants }) => grants.includes(role)),
    ),
    anyScope,
    entries,
    expires: (accrediting[0] ?? accreditations[0])?.expires,
    obstacle: obstacleOf(authority),
    offline,
  };
}

/** What an accreditor beside this one, or in another chain, does with its own grants is its own affair. */
export function concerns(
  { actor, accreditations }: Authority,
  { tao, grantor, rootTao, role }: IssuerAttribute,
): boolean {
  return (
    [tao, grantor, rootTao].includes(actor.did) ||
    accreditations.some(
      ({ accreditors, grants }) => accreditors.includes(tao) || (role === 'root' && grants.includes(role)),
    )
  );
}
