import type { PlanAction } from '@shared/chain';
import { dayOf, describeTerms, nameOf, typesOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import type { StoredInvitation } from '@store/invitation-store';
import type { Context } from '../../context';
import type { Authority } from '../authority';

import { hasLostItsParent, reinstatementWarnings } from '../grant/change';
import { holdingsCovering, invitationsCovering, isGenuine } from '../grant/existing';
import type { Invitee } from '../grant/invitee';
import { buildOffer, type Offer } from '../grant/offer';
import { readWish, type Wish } from '../grant/read-wish';
import { resolveGrant } from '../grant/resolve-grant';
import { covers } from '../grant/scope';
import type { Holding } from '../holdings';
import { named } from '../names';
import { mayChange, type Standing } from '../revoke/standing';
import type { ChainRow } from './chain-file';

/** One organisation of the file, as the registry and this workspace know it. */
export interface Subject {
  context: Context;
  task: Task;
  authority: Authority;
  standing: Standing;
  invitee: Invitee;
  open: StoredInvitation[];
}

export type RowOutcome =
  | { state: 'satisfied'; holding?: Holding; note?: string }
  | { state: 'pending'; invitation: string }
  | { state: 'offer'; action: PlanAction; offer: Offer; holding?: Holding }
  | { state: 'revoke'; revocations: { action: PlanAction; holding: Holding }[] };

const lastsAsLong = (expires: string | undefined, wish: Wish): boolean =>
  !wish.expires || !expires || dayOf(expires) >= dayOf(wish.expires);

/** Sound, and granted by the acting identity or by someone below it. */
async function holdsUnderUs({ authority }: Subject, holding: Holding): Promise<boolean> {
  if (holding.state !== 'active') return false;
  const { verdict, reason, accreditors } = await authority.judge.attribute(holding.did, holding.attributeId);
  if (verdict === 'undetermined') throw new TrustdeskError('CHAIN_UNAVAILABLE', reason);
  return verdict === 'valid' && accreditors.includes(authority.actor.did);
}

function excessOf(row: ChainRow, wish: Wish, holding: Holding): string | undefined {
  const { expires = '9999' } = holding.filed ?? {};
  if (!wish.expires || dayOf(expires) <= dayOf(wish.expires)) return undefined;
  return `Line ${row.line}: the accreditation lasts beyond ${dayOf(wish.expires)}. Only \`trustdesk narrow\` shortens it.`;
}

async function offerFor(subject: Subject, row: ChainRow, wish: Wish, holding?: Holding): Promise<RowOutcome> {
  const { context, authority, standing, invitee } = subject;
  // The contract names whoever revoked an attribute as its TAO, and would refuse the first accreditor halfway through the job.
  if (holding?.state === 'revoked' && !mayChange(standing, holding)) {
    const revoker = nameOf(named(context, holding.tao));
    throw new TrustdeskError(
      'GRANT_NOT_PERMITTED',
      `${revoker} revoked ${nameOf(invitee)}, and ${authority.actor.name} cannot undo that. Remove the row, or ask ${revoker} to reinstate it.`,
    );
  }
  const purpose = holding ? (holding.state === 'revoked' ? 'reinstate' : 'renew') : 'accredit';
  const grant = await resolveGrant(context, authority, wish);
  const offer = buildOffer(context, authority, invitee, grant, { purpose, attributeId: holding?.attributeId });
  if (purpose === 'reinstate') {
    const warnings = reinstatementWarnings(nameOf(invitee), holding?.filed ?? {}, grant);
    offer.warnings.push([`${nameOf(invitee)} was revoked.`, ...warnings].join(' '));
  }
  const { did, name } = invitee;
  const { role, scope, expires } = grant;
  const action: PlanAction = {
    action: purpose,
    line: row.line,
    did,
    name,
    role,
    types: typesOf(scope),
    attributeId: holding?.attributeId,
    expires,
    summary: describeTerms(grant),
  };
  return { state: 'offer', action, offer, holding };
}

/** Whether this attribute may be given the row's terms again. A revoked one only if the row asks for all it had. */
async function isReusable({ authority }: Subject, holding: Holding, wish: Wish): Promise<boolean> {
  const { filed, state } = holding;
  if (filed?.issuer !== authority.actor.did || !(await isGenuine(authority, holding))) return false;
  if (state === 'active' && lastsAsLong(filed.expires, wish) && !hasLostItsParent(authority, holding)) return false;
  if (state !== 'revoked') return true;
  const wished = wish.scope.flatMap(({ types }) => types.map((type) => type.toLowerCase()));
  const [{ jurisdictions } = { jurisdictions: [] }] = wish.scope;
  return filed.scope.every(
    (entry) =>
      entry.types.every((type) => wished.includes(type.toLowerCase())) &&
      (jurisdictions.length === 0 || covers([{ ...entry, jurisdictions }], [entry])),
  );
}

export async function planGrant(
  subject: Subject,
  row: ChainRow & Required<Pick<ChainRow, 'role'>>,
): Promise<RowOutcome> {
  const { invitee, open } = subject;
  const wish = readWish(row);
  if (wish.role === 'onboard' && invitee.isRegistered) return { state: 'satisfied' };

  const candidates = holdingsCovering(invitee, wish);
  for (const holding of candidates) {
    if (lastsAsLong(holding.filed?.expires, wish) && (await holdsUnderUs(subject, holding))) {
      return { state: 'satisfied', holding, note: excessOf(row, wish, holding) };
    }
  }
  const waiting = invitationsCovering(open, wish).find(
    ({ expires }) => wish.role === 'onboard' || lastsAsLong(expires, wish),
  );
  if (waiting) return { state: 'pending', invitation: waiting.id };

  for (const holding of candidates.toSorted((a, b) => Number(a.state === 'revoked') - Number(b.state === 'revoked'))) {
    if (await isReusable(subject, holding, wish)) {
      return offerFor(subject, row, { ...wish, scope: holding.filed?.scope ?? [] }, holding);
    }
  }
  return offerFor(subject, row, wish);
}
