import path from 'node:path';
import { partyByNameOrDid, resolveParty } from '@app/signing/identities/resolve-party';
import type { Context, Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { findIdentity } from '@app/workspace/stores/identities';
import type { PlanAction } from '@shared/chain';
import { dayOf, describeTerms, lasting, typesOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Party } from '@shared/identity';
import type { StoredInvitation } from '@store/invitation-store';
import type { Authority } from '../accreditations/authority';
import { readGrantRequest, type GrantRequest } from '../accreditations/grant-request';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import { judgeFirmly } from '../accreditations/judge';
import { ownRevocations } from '../accreditations/own-revocations';
import { covers } from '../accreditations/scope';
import { mayChange, type WriteAccess } from '../accreditations/write-access';
import { attributesCovering, invitationsCovering, isGenuine } from '../grant/existing';
import type { Invitee } from '../grant/invitee';
import { buildOffer, type Offer } from '../grant/offer';
import { describeRevocation, revocationsUndone } from '../grant/past-revocations';
import { reopened, undoingWarnings, withFormerTerm } from '../grant/reinstating';
import { hasLostItsParent, resolveRenewal } from '../grant/renewal';
import { resolveGrant } from '../grant/resolve-grant';
import { isAnySuspended, overlapping } from '../grant/suspensions';
import type { Grant } from '../invitations/grant';
import type { ChainRow } from './chain-file';

/** One organisation of the file, as the registry and this workspace know it. */
export interface PlanParty {
  context: Context;
  task: Task;
  authority: Authority;
  access: WriteAccess;
  invitee: Invitee;
  open: StoredInvitation[];
}

export type RowOutcome =
  | { state: 'satisfied'; issuerAttribute?: IssuerAttribute; note?: string }
  | { state: 'pending'; invitation: string }
  | { state: 'offer'; action: PlanAction; offer: Offer; issuerAttribute?: IssuerAttribute }
  | { state: 'revoke'; revocations: { action: PlanAction; issuerAttribute: IssuerAttribute }[]; note?: string };

type Purpose = Exclude<PlanAction['action'], 'revoke' | 'rename'>;

const lastsAsLong = (expires: string | undefined, wanted: GrantRequest): boolean =>
  !wanted.expires || !expires || dayOf(expires) >= dayOf(wanted.expires);

/** Sound, and granted by the acting identity or by someone below it. */
async function holdsUnderUs({ authority }: PlanParty, held: IssuerAttribute): Promise<boolean> {
  if (!held.isInDate) return false;
  const { verdict, accreditors } = await judgeFirmly(authority.judge, held);
  return verdict === 'valid' && accreditors.includes(authority.actor.did);
}

const endsInTime = (expires: string | undefined, wanted: GrantRequest): boolean =>
  !wanted.expires || dayOf(expires ?? '9999') <= dayOf(wanted.expires);

/** A row cannot shorten a term, and must not pass for having done so. */
function outlasts(what: string, expires: string | undefined, command: string): TrustdeskError {
  return new TrustdeskError(
    'INVALID_INPUT',
    `The ${what} ${lasting(expires)}, beyond the row's expiry. Change the row, or use \`trustdesk ${command}\`.`,
  );
}

/** What the organisation holds or has been offered, if that leaves nothing to do for a row. */
async function settledBy(
  subject: PlanParty,
  wanted: GrantRequest,
  candidates: readonly IssuerAttribute[],
): Promise<RowOutcome | undefined> {
  let excess: TrustdeskError | undefined;
  for (const issuerAttribute of candidates) {
    const expires = issuerAttribute.filed?.expires;
    if (!lastsAsLong(expires, wanted) || !(await holdsUnderUs(subject, issuerAttribute))) continue;
    if (endsInTime(expires, wanted)) return { state: 'satisfied', issuerAttribute };
    excess ??= outlasts('accreditation', expires, 'narrow');
  }
  for (const { id, expires, purpose } of invitationsCovering(subject.open, wanted)) {
    if (wanted.role === 'onboard') return { state: 'pending', invitation: id };
    if (!lastsAsLong(expires, wanted)) continue;
    if (endsInTime(expires, wanted)) return { state: 'pending', invitation: id };
    excess ??= outlasts('open invitation', expires, purpose === 'renew' ? 'narrow' : 'invitation withdraw');
  }
  if (excess) throw excess;
  return undefined;
}

async function offerOf(
  subject: PlanParty,
  row: ChainRow,
  grant: Grant,
  purpose: Purpose,
  issuerAttribute?: IssuerAttribute,
) {
  const { context, authority, invitee } = subject;
  const offer = await buildOffer(context, authority, invitee, grant, { purpose, issuerAttribute });
  const { did, name } = invitee;
  const { role, scope, expires } = grant;
  const action: PlanAction = {
    action: purpose,
    line: row.line,
    did,
    name,
    role,
    types: typesOf(scope),
    attributeId: issuerAttribute?.attributeId,
    expires,
    summary: describeTerms(grant),
  };
  return { state: 'offer' as const, action, offer, issuerAttribute };
}

async function isOurs({ context, authority }: PlanParty, held: IssuerAttribute): Promise<boolean> {
  return held.filed?.issuer === authority.actor.did && (await isGenuine(context, authority, held));
}

/** Whether a row asks for all that an accreditation had. Reopening its attribute gives all of that back. */
function asksForAll(wanted: GrantRequest, { filed }: IssuerAttribute): boolean {
  const requested = wanted.scope.flatMap(({ types }) => types.map((type) => type.toLowerCase()));
  const [{ jurisdictions } = { jurisdictions: [] }] = wanted.scope;
  return (filed?.scope ?? []).every(
    (entry) =>
      entry.types.every((type) => requested.includes(type.toLowerCase())) &&
      (jurisdictions.length === 0 || covers([{ ...entry, jurisdictions }], [entry])),
  );
}

/** A file is applied again and again, so the word in a row undoes one revocation, and never a later one. */
function assertRowReinstates({ context, invitee }: PlanParty, row: ChainRow, undone: readonly IssuerAttribute[]): void {
  const again = undone.find(({ attributeId }) => ownRevocations(context).reinstatedByRow.has(attributeId));
  const refused = row.reinstate ? again : undone[0];
  if (!refused) return;
  const advice = again
    ? 'A row reinstated it before that. Remove the row, or reinstate it with `trustdesk reinstate`.'
    : 'Remove the row, or set its state to revoked or to reinstate.';
  throw new TrustdeskError('REVOCATION_STANDS', `${describeRevocation(context, invitee, refused)} ${advice}`);
}

async function planReinstatement(
  subject: PlanParty,
  row: ChainRow,
  wanted: GrantRequest,
  revoked: IssuerAttribute,
): Promise<RowOutcome> {
  const { context, authority, access, invitee } = subject;
  const isSame =
    attributesCovering(invitee, wanted).includes(revoked) &&
    asksForAll(wanted, revoked) &&
    (await isOurs(subject, revoked));
  const terms = isSame ? { ...wanted, scope: revoked.filed?.scope ?? [] } : wanted;
  const grant = await resolveGrant(context, authority, withFormerTerm(context, authority, invitee, revoked, terms));
  // The contract names whoever revoked an attribute as its TAO, and lets the first accreditor change it no more.
  const held = isSame && mayChange(access, revoked) ? await reopened(context, authority, revoked, wanted) : undefined;
  const outcome = await offerOf(subject, row, grant, 'reinstate', held);
  outcome.offer.warnings.push(undoingWarnings(context, invitee, revoked, held).join(' '));
  return outcome;
}

export async function planGrant(
  subject: PlanParty,
  row: ChainRow & Required<Pick<ChainRow, 'role'>>,
): Promise<RowOutcome> {
  const { context, authority, invitee } = subject;
  const wanted = readGrantRequest(row);
  if (wanted.role === 'onboard' && invitee.isRegistered) return { state: 'satisfied' };

  if (await isAnySuspended(context, authority, invitee, overlapping(authority, invitee.attributes, wanted)))
    return { state: 'satisfied', note: `Line ${row.line} is left alone: that organisation is suspended.` };

  const candidates = attributesCovering(invitee, wanted);
  const settled = await settledBy(subject, wanted, candidates);
  if (settled) return settled;

  for (const issuerAttribute of candidates.filter(({ filing }) => filing !== 'revoked')) {
    const { isInDate, filed } = issuerAttribute;
    const isDue = !isInDate || !lastsAsLong(filed?.expires, wanted) || hasLostItsParent(authority, issuerAttribute);
    if (!isDue || !(await isOurs(subject, issuerAttribute))) continue;
    const grant = await resolveRenewal(context, authority, issuerAttribute, { ...wanted, scope: filed?.scope ?? [] });
    return offerOf(subject, row, grant, 'renew', issuerAttribute);
  }

  const grant = await resolveGrant(context, authority, wanted);
  const undone = await revocationsUndone(context, authority, invitee.attributes, grant);
  assertRowReinstates(subject, row, undone);
  const revoked = undone.find((issuerAttribute) => candidates.includes(issuerAttribute)) ?? undone[0];
  return revoked ? planReinstatement(subject, row, wanted, revoked) : offerOf(subject, row, grant, 'accredit');
}

/** A card is looked for beside the chain file or below it: a file from someone else must not reach any further. */
export async function partyOfRow(context: Context, written: string, chainFile: string): Promise<Party> {
  if (!/\.(json|card)$/i.test(written) || findIdentity(context, written)) return partyByNameOrDid(context, written);
  const relative = path.normalize(written.replaceAll('\\', '/'));
  if (path.isAbsolute(relative) || relative.split(path.sep).includes('..')) {
    throw new TrustdeskError('PARTY_UNKNOWN', 'A card must be in the folder of the chain file, or below it.');
  }
  return resolveParty(context, fileExchange(context).admit(path.join(path.dirname(chainFile), relative), written));
}
