import type { PlanAction } from '@shared/chain';
import { dayOf, describeTerms, typesOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import type { StoredInvitation } from '@store/invitation-store';
import type { Context } from '../../context';
import type { Authority } from '../authority';
import { hasLostItsParent, resolveRenewal } from '../grant/change';
import { holdingsCovering, invitationsCovering, isGenuine } from '../grant/existing';
import type { Invitee } from '../grant/invitee';
import { buildOffer, type Offer } from '../grant/offer';
import { describeRevocation, revocationsUndone } from '../grant/past-revocations';
import { readWish, type Wish } from '../grant/read-wish';
import { reopened, undoingWarnings, withFormerTerm } from '../grant/reinstating';
import { resolveGrant, type Grant } from '../grant/resolve-grant';
import { covers } from '../grant/scope';
import { isSuspendedFor } from '../grant/status-entry';
import type { Holding } from '../holdings';
import { ownRevocations } from '../revoke/own-revocations';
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
  | { state: 'revoke'; revocations: { action: PlanAction; holding: Holding }[]; note?: string };

type Purpose = Exclude<PlanAction['action'], 'revoke' | 'rename'>;

const lastsAsLong = (expires: string | undefined, wish: Wish): boolean =>
  !wish.expires || !expires || dayOf(expires) >= dayOf(wish.expires);

/** Sound, and granted by the acting identity or by someone below it. */
async function holdsUnderUs({ authority }: Subject, holding: Holding): Promise<boolean> {
  if (holding.state !== 'active') return false;
  const { verdict, reason, accreditors } = await authority.judge.attribute(holding.did, holding.attributeId);
  if (verdict === 'undetermined') throw new TrustdeskError('CHAIN_UNAVAILABLE', reason);
  return verdict === 'valid' && accreditors.includes(authority.actor.did);
}

const endsInTime = (expires: string | undefined, wish: Wish): boolean =>
  !wish.expires || dayOf(expires ?? '9999') <= dayOf(wish.expires);

/** A row cannot shorten a term, and must not pass for having done so. */
function outlasts(what: string, expires: string | undefined, command: string): TrustdeskError {
  const lasts = expires ? `lasts until ${dayOf(expires)}` : 'has no end';
  return new TrustdeskError(
    'INVALID_INPUT',
    `The ${what} ${lasts}, beyond the row's expiry. Change the row, or use \`trustdesk ${command}\`.`,
  );
}

/** What the organisation holds or has been offered, if that leaves nothing to do for a row. */
async function settledBy(
  subject: Subject,
  wish: Wish,
  candidates: readonly Holding[],
): Promise<RowOutcome | undefined> {
  let excess: TrustdeskError | undefined;
  for (const holding of candidates) {
    const expires = holding.filed?.expires;
    if (!lastsAsLong(expires, wish) || !(await holdsUnderUs(subject, holding))) continue;
    if (endsInTime(expires, wish)) return { state: 'satisfied', holding };
    excess ??= outlasts('accreditation', expires, 'narrow');
  }
  for (const { id, expires, purpose } of invitationsCovering(subject.open, wish)) {
    if (wish.role === 'onboard') return { state: 'pending', invitation: id };
    if (!lastsAsLong(expires, wish)) continue;
    if (endsInTime(expires, wish)) return { state: 'pending', invitation: id };
    excess ??= outlasts('open invitation', expires, purpose === 'renew' ? 'narrow' : 'invitation withdraw');
  }
  if (excess) throw excess;
  return undefined;
}

function offerOf(subject: Subject, row: ChainRow, grant: Grant, purpose: Purpose, holding?: Holding) {
  const { context, authority, invitee } = subject;
  const offer = buildOffer(context, authority, invitee, grant, { purpose, holding });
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
  return { state: 'offer' as const, action, offer, holding };
}

async function isOurs({ context, authority }: Subject, holding: Holding): Promise<boolean> {
  return holding.filed?.issuer === authority.actor.did && (await isGenuine(context, authority, holding));
}

/** Whether a row asks for all that an accreditation had. Reopening its attribute gives all of that back. */
function asksForAll(wish: Wish, { filed }: Holding): boolean {
  const wished = wish.scope.flatMap(({ types }) => types.map((type) => type.toLowerCase()));
  const [{ jurisdictions } = { jurisdictions: [] }] = wish.scope;
  return (filed?.scope ?? []).every(
    (entry) =>
      entry.types.every((type) => wished.includes(type.toLowerCase())) &&
      (jurisdictions.length === 0 || covers([{ ...entry, jurisdictions }], [entry])),
  );
}

/** A file is applied again and again, so the word in a row undoes one revocation, and never a later one. */
function assertRowReinstates({ context, invitee }: Subject, row: ChainRow, undone: readonly Holding[]): void {
  const again = undone.find(({ attributeId }) => ownRevocations(context).reinstatedByRow.has(attributeId));
  const refused = row.reinstate ? again : undone[0];
  if (!refused) return;
  const advice = again
    ? 'A row reinstated it before that. Remove the row, or use `trustdesk reinstate`.'
    : 'Remove the row, or set its state to revoked or to reinstate.';
  throw new TrustdeskError('REVOCATION_STANDS', `${describeRevocation(context, invitee, refused)} ${advice}`);
}

async function planReinstatement(subject: Subject, row: ChainRow, wish: Wish, revoked: Holding): Promise<RowOutcome> {
  const { context, authority, standing, invitee } = subject;
  const isSame =
    holdingsCovering(invitee, wish).includes(revoked) && asksForAll(wish, revoked) && (await isOurs(subject, revoked));
  const terms = isSame ? { ...wish, scope: revoked.filed?.scope ?? [] } : wish;
  const grant = await resolveGrant(context, authority, withFormerTerm(context, authority, invitee, revoked, terms));
  // The contract names whoever revoked an attribute as its TAO, and lets the first accreditor change it no more.
  const holding =
    isSame && mayChange(standing, revoked) ? await reopened(context, authority, revoked, wish) : undefined;
  const outcome = offerOf(subject, row, grant, 'reinstate', holding);
  outcome.offer.warnings.push(undoingWarnings(context, invitee, revoked, holding).join(' '));
  return outcome;
}

export async function planGrant(
  subject: Subject,
  row: ChainRow & Required<Pick<ChainRow, 'role'>>,
): Promise<RowOutcome> {
  const { context, authority, invitee } = subject;
  const wish = readWish(row);
  if (wish.role === 'onboard' && invitee.isRegistered) return { state: 'satisfied' };

  if (isSuspendedFor(context, invitee, wish))
    return { state: 'satisfied', note: `Line ${row.line} is left alone: that organisation is suspended.` };

  const candidates = holdingsCovering(invitee, wish);
  const settled = await settledBy(subject, wish, candidates);
  if (settled) return settled;

  for (const holding of candidates.filter(({ state }) => state !== 'revoked')) {
    const { state, filed } = holding;
    const isDue = state !== 'active' || !lastsAsLong(filed?.expires, wish) || hasLostItsParent(authority, holding);
    if (!isDue || !(await isOurs(subject, holding))) continue;
    const grant = await resolveRenewal(context, authority, holding, { ...wish, scope: filed?.scope ?? [] });
    return offerOf(subject, row, grant, 'renew', holding);
  }

  const grant = await resolveGrant(context, authority, wish);
  const undone = await revocationsUndone(context, authority, invitee.holdings, grant);
  assertRowReinstates(subject, row, undone);
  const revoked = undone.find((holding) => candidates.includes(holding)) ?? undone[0];
  return revoked ? planReinstatement(subject, row, wish, revoked) : offerOf(subject, row, grant, 'accredit');
}
