import { dayOf, describeTerms, nameAndDid, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity, Party } from '@shared/identity';
import { changesParticulars, describeParticulars, type Particulars } from '@shared/names';
import type { Task } from '@shared/progress';
import type { Context } from '../../context';
import { journalReason, type Grounds } from '../../endings/request';
import type { Proposal } from '../../jobs/proposal';
import { endOf, readAuthority, warrantsFor, type Authority, type Warrant } from '../authority';
import { chooseHoldings, termsOf } from '../choose-holdings';
import { assertNoneUnfinished, exclusively } from '../earlier-jobs';
import type { Holding } from '../holdings';
import { assessImpact, impactWarnings } from '../revoke/impact';
import { openStanding, revokeSteps } from '../revoke/standing';
import { inviteMark, resultOf, type Invited } from './accredit';
import { isSignedWithEndedKey } from './ended-keys';
import { invitationsCovering, isGenuine, openInvitations } from './existing';
import { readInvitee } from './invitee';
import { buildOffer } from './offer';
import { readEntry, readExpiry, type Wish, type WishedEntry, type WrittenWish } from './read-wish';
import { reopened, undoingWarnings, withFormerTerm } from './reinstating';
import { earlier, resolveGrant, type Grant } from './resolve-grant';
import { covers, fitScope } from './scope';
import { hasSlot, slotIn } from './status-entry';

export interface ChangeRequest extends Particulars {
  identity: Identity;
  party: Party;
  attribute?: string;
  expires?: string;
}

async function openChange(
  context: Context,
  request: ChangeRequest,
  action: 'renew' | 'narrow' | 'reinstate',
  task: Task,
) {
  const mark = inviteMark(request.identity, request.party.did);
  const exclusive = exclusively(context, mark);
  const authority = await readAuthority(context, request.identity, { task });
  const standing = await openStanding(context, request.identity, task);
  const { legalName, identifiers, decision } = request;
  const invitee = await readInvitee(context, request.party, task, { legalName, identifiers, decision });
  assertNoneUnfinished(context, mark);
  const [holding] = chooseHoldings(context, standing, invitee, action, request.attribute);
  const { role, filed } = holding;
  if (!role || !filed || !(await isGenuine(context, authority, holding))) {
    const message = `What ${nameOf(invitee)} filed cannot be shown to be signed by its accreditor, so it is not signed again.`;
    throw new TrustdeskError('NO_SUCH_ACCREDITATION', message, {
      remedy: 'Revoke it, and accredit the organisation anew with --reinstate.',
    });
  }
  const same: Wish = { role, scope: role === 'root' ? [] : filed.scope, ...readExpiry(request.expires) };
  return { authority, standing, invitee, holding, filed, same, exclusive, name: nameOf(invitee) };
}

/** Whether it cites an accreditation of the grantor's that no longer holds, though the grantor has another. */
export function hasLostItsParent(
  { actor, warrants, judge }: Authority,
  { did, role, filed, parentAttributeId }: Holding,
): boolean {
  if (filed?.issuer !== actor.did || (role === 'root' && did === actor.did)) return false;
  const cited = filed.cited.map((reference) => judge.evidence.references.locate(reference).resource);
  const parents =
    parentAttributeId && role !== 'root'
      ? [parentAttributeId]
      : cited.flatMap((resource) => (resource?.kind === 'attribute' ? [resource.id] : []));
  return !warrants.some(({ attributeId }) => parents.includes(attributeId));
}

/** Under the parent that the registry records, where that can grant it. A root that renews itself has none. */
export function resolveRenewal(context: Context, authority: Authority, holding: Holding, wish: Wish): Promise<Grant> {
  const { did, role, attributeId, rootTao, parentAttributeId } = holding;
  if (role === 'root' && did === authority.actor.did) {
    const itself: Warrant = { attributeId, rootTao, grants: [role], scope: [], accreditors: [] };
    return resolveGrant(context, authority, wish, [itself]);
  }
  const warrants = warrantsFor(authority, wish.role);
  const parent = warrants.filter(
    (warrant) => warrant.attributeId === parentAttributeId && endOf(warrant.expires) > endOf(holding.filed?.expires),
  );
  return resolveGrant(context, authority, wish, [...new Set([...parent, ...warrants])]);
}

/** The same attribute gets a new body, so that every credential that cites it stays valid. */
export async function renewProposal(context: Context, request: ChangeRequest, task: Task): Promise<Invited> {
  const { authority, invitee, holding, filed, same, exclusive, name } = await openChange(
    context,
    request,
    'renew',
    task,
  );
  const { attributeId } = holding;
  const grant = await resolveRenewal(context, authority, holding, same);
  const isSameTerm = filed.expires !== undefined && dayOf(grant.expires) === dayOf(filed.expires);
  const isDueAnyway =
    hasLostItsParent(authority, holding) ||
    (isSameTerm &&
      (isSignedWithEndedKey(authority, holding) || changesParticulars(filed.particulars, invitee.particulars)));
  if (dayOf(grant.expires) <= dayOf(filed.expires ?? '9999') && !isDueAnyway) {
    const lasts = filed.expires ? `lasts until ${dayOf(filed.expires)}` : 'has no end';
    throw new TrustdeskError(
      'ALREADY_ACCREDITED',
      `The accreditation of ${name} ${lasts}, and ${dayOf(grant.expires)} is no later.`,
      {
        remedy: 'Give a later day with --expires. To bring the expiry forward, use `trustdesk narrow`.',
      },
    );
  }
  const waiting = (await openInvitations(context, authority, invitee.did, task)).find(
    (open) =>
      open.attributeId === attributeId &&
      dayOf(open.expires) === dayOf(grant.expires) &&
      !changesParticulars(open.particulars, invitee.particulars),
  );
  if (waiting) return { invitation: waiting.id };

  const offer = buildOffer(context, authority, invitee, grant, { purpose: 'renew', holding });
  const proposal: Proposal = {
    title: `Renew the accreditation of ${name}`,
    summary: `${authority.actor.name} extends the accreditation of ${nameAndDid(invitee)} until ${dayOf(grant.expires)}.`,
    changes: [{ subject: name, before: termsOf(holding), after: describeTerms(grant) }],
    warnings: ['A renewal cannot be withdrawn, other than by revoking the accreditation.', ...offer.warnings],
    steps: offer.steps,
    result: resultOf(authority, invitee, offer),
    exclusive,
  };
  return { proposal, invitation: offer.invitation };
}

/** The same attribute and the same term, so that every credential that cites it stays valid. */
export async function renameProposal(context: Context, request: ChangeRequest, task: Task): Promise<Invited> {
  const { authority, invitee, holding, filed, same, exclusive } = await openChange(context, request, 'renew', task);
  const was = { did: invitee.did, name: filed.particulars.legalName };
  const open = (await openInvitations(context, authority, invitee.did, task)).find(
    ({ attributeId }) => attributeId === holding.attributeId,
  );
  if (!changesParticulars((open ?? filed).particulars, invitee.particulars)) {
    if (open) return { invitation: open.id };
    throw new TrustdeskError('ALREADY_ACCREDITED', `That leaves the accreditation of ${nameOf(was)} as it is.`, {
      remedy: 'Give another legal name, identifier or decision.',
    });
  }
  // It takes the place of a renewal that is waiting, and must not take back that term.
  const grant = await resolveRenewal(context, authority, holding, { ...same, expires: (open ?? filed).expires });
  const offer = buildOffer(context, authority, invitee, grant, { purpose: 'renew', holding });
  const after = describeParticulars(offer.particulars);
  const proposal: Proposal = {
    title: `Rename ${nameOf(was)}`,
    summary: `${authority.actor.name} signs the accreditation of ${nameAndDid(was)} again, until ${dayOf(grant.expires)}, with ${after}.`,
    changes: [{ subject: 'Signed name', before: describeParticulars(filed.particulars) || 'None', after }],
    warnings: offer.warnings,
    steps: offer.steps,
    result: resultOf(authority, invitee, offer),
    exclusive,
  };
  return { proposal, invitation: offer.invitation };
}

/** The same attribute and the same term, with the status entry that a suspension needs. */
export async function reissueProposal(
  context: Context,
  request: ChangeRequest & Grounds,
  task: Task,
): Promise<Invited> {
  const { authority, invitee, holding, filed, same, exclusive, name } = await openChange(
    context,
    request,
    'renew',
    task,
  );
  const open = (await openInvitations(context, authority, invitee.did, task)).find(
    ({ attributeId }) => attributeId === holding.attributeId,
  );
  // It takes the place of a renewal that is waiting, and must not take back that term.
  const grant = await resolveRenewal(context, authority, holding, { ...same, expires: (open ?? filed).expires });
  const { actor } = authority;
  if (grant.scope.length === 0 || invitee.did === actor.did) {
    const message = "A RootTAO's accreditation cannot be suspended, nor can one that its holder signed itself.";
    throw new TrustdeskError('ACCREDITATION_UNCHANGEABLE', message, { remedy: 'It can be revoked.' });
  }
  if (!grant.suspension)
    throw new TrustdeskError('STATUS_LIST_NEEDED', `${actor.name} has no status list behind a proxy.`);
  const { listId } = grant.suspension.terms;
  if (slotIn(filed.token)?.listId === listId) {
    throw new TrustdeskError('ALREADY_ACCREDITED', `The accreditation of ${name} has a status entry already.`, {
      remedy: 'It can be suspended as it is.',
    });
  }
  if (open && hasSlot(context, holding.attributeId, listId)) return { invitation: open.id };
  const offer = buildOffer(context, authority, invitee, grant, { purpose: 'renew', holding });
  const proposal: Proposal = {
    title: `Reissue the accreditation of ${name}`,
    summary: `${actor.name} signs the accreditation of ${nameAndDid(invitee)} again, with a status entry by which it can be suspended.`,
    changes: [
      { subject: name, before: termsOf(holding), after: `${describeTerms(grant)}, with a status entry` },
      { subject: 'Its credentials, in every verifier', after: 'Stay valid' },
    ],
    warnings: offer.warnings,
    steps: offer.steps,
    reason: journalReason(request),
    result: resultOf(authority, invitee, offer),
    exclusive,
  };
  return { proposal, invitation: offer.invitation };
}

export async function reinstateProposal(context: Context, request: ChangeRequest, task: Task): Promise<Invited> {
  const { authority, invitee, holding, same, exclusive, name } = await openChange(context, request, 'reinstate', task);
  const grant = await resolveGrant(context, authority, withFormerTerm(context, authority, invitee, holding, same));
  const attribute = await reopened(context, authority, holding, same);
  const waiting = invitationsCovering(await openInvitations(context, authority, invitee.did, task), grant).find(
    (open) => !attribute && open.purpose === 'reinstate' && dayOf(open.expires) === dayOf(grant.expires),
  );
  if (waiting) return { invitation: waiting.id };

  const offer = buildOffer(context, authority, invitee, grant, {
    purpose: 'reinstate',
    holding: attribute,
    replaces: holding,
  });
  const proposal: Proposal = {
    title: `Reinstate ${name}`,
    summary: `${authority.actor.name} makes ${nameAndDid(invitee)} a ${describeTerms(grant)} again.`,
    changes: [{ subject: name, before: `Revoked: ${termsOf(holding)}`, after: describeTerms(grant) }],
    warnings: [...undoingWarnings(context, invitee, holding, attribute), ...offer.warnings],
    steps: offer.steps,
    result: resultOf(authority, invitee, offer),
    exclusive,
  };
  return { proposal, invitation: offer.invitation };
}

function narrowed(held: Wish['scope'], { types, schema, jurisdictions }: WishedEntry): WishedEntry[] {
  if (types.length > 0) return [{ types, schema, jurisdictions }];
  return held.map((entry) => ({
    types: entry.types,
    schema: schema ?? entry.schema,
    jurisdictions: jurisdictions.length > 0 ? jurisdictions : entry.jurisdictions,
  }));
}

/** A holder could file the wider credential again under the same attribute, so that attribute has to go. */
export async function narrowProposal(
  context: Context,
  request: ChangeRequest & Omit<WrittenWish, 'role'>,
  task: Task,
): Promise<Invited> {
  const { authority, standing, invitee, holding, filed, same, exclusive, name } = await openChange(
    context,
    request,
    'narrow',
    task,
  );
  const refuse = (message: string) =>
    new TrustdeskError('INVALID_INPUT', message, {
      remedy: 'Give fewer types or jurisdictions, or an earlier expiry.',
    });
  const scope = fitScope(filed.scope, narrowed(filed.scope, readEntry(request)));
  if (!Array.isArray(scope)) throw refuse(`The accreditation of ${name} ${scope.misfit}.`);
  if (same.expires && filed.expires && dayOf(same.expires) > dayOf(filed.expires)) {
    throw refuse(`The accreditation of ${name} ends on ${dayOf(filed.expires)}, and narrowing cannot extend it.`);
  }
  const limit = filed.expires && earlier(filed.expires, authority.warrants[0]?.expires);
  const expires = same.expires ? earlier(same.expires, filed.expires) : limit;
  const grant = await resolveGrant(context, authority, { ...same, scope, expires });
  if (covers(grant.scope, filed.scope) && endOf(grant.expires) >= endOf(filed.expires)) {
    throw refuse(`That leaves the accreditation of ${name} as it is.`);
  }

  const offer = buildOffer(context, authority, invitee, grant, { purpose: 'narrow', replaces: holding });
  const { impact } = await assessImpact(context, standing, invitee, [holding], task);
  const proposal: Proposal = {
    title: `Narrow the accreditation of ${name}`,
    summary: `${authority.actor.name} revokes the accreditation of ${nameAndDid(invitee)} and offers a narrower one.`,
    changes: [{ subject: name, before: termsOf(holding), after: `${describeTerms(grant)}, once it accepts` }],
    warnings: [
      'Whatever was signed under the old accreditation fails at once, and has to be signed again.',
      ...impactWarnings(impact),
    ],
    confirmText: name,
    steps: [...offer.steps, ...revokeSteps(context, standing, [holding])],
    result: { ...resultOf(authority, invitee, offer), revoked: [holding.attributeId] },
    exclusive,
  };
  return { proposal, invitation: offer.invitation };
}
