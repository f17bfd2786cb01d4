import { assertNoneUnfinished, exclusively } from '@app/signing/jobs/earlier-jobs';
import type { Context, Task } from '@app/workspace/context';
import { dayOf, describeTerms, lasting, nameAndDid, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity, Party } from '@shared/identity';
import { changesParticulars, describeParticulars, type Particulars } from '@shared/names';
import { readAuthority } from '../accreditations/authority';
import { chooseAttributes, termsOf, type Action } from '../accreditations/choose-attributes';
import {
  readEntry,
  readExpiry,
  type GrantInput,
  type GrantRequest,
  type RequestedScope,
} from '../accreditations/grant-request';
import { endOf } from '../accreditations/read-terms';
import { covers, fitScope } from '../accreditations/scope';
import { openWriteAccess, revokeSteps } from '../accreditations/write-access';
import type { Grant } from '../invitations/grant';
import { assessImpact, impactWarnings } from '../revoke/impact';
import { journalReason, type Grounds } from '../statements/request';
import { invited, inviteMark, type Invited } from './accredit';
import { isSignedWithEndedKey } from './ended-keys';
import { invitationsCovering, isGenuine, openInvitations } from './existing';
import { readInvitee } from './invitee';
import { buildOffer, RENEWAL_IS_FINAL, type Offer } from './offer';
import { reopened, undoingWarnings, withFormerTerm } from './reinstating';
import { hasLostItsParent, resolveRenewal } from './renewal';
import { earlier, resolveGrant } from './resolve-grant';
import { hasSlot, slotIn } from './status-entry';

export interface ChangeRequest extends Particulars {
  identity: Identity;
  party: Party;
  attribute?: string;
  expires?: string;
}

/** What renewing, renaming, reissuing, reinstating and narrowing have in common. */
async function openChange(context: Context, request: ChangeRequest, action: Action, task: Task) {
  const mark = inviteMark(request.identity, request.party.did);
  const exclusive = exclusively(context, mark);
  const authority = await readAuthority(context, request.identity, { task });
  const access = await openWriteAccess(context, request.identity, task);
  const { legalName, identifiers, decision } = request;
  const invitee = await readInvitee(context, request.party, task, { legalName, identifiers, decision });
  assertNoneUnfinished(context, mark);
  const [held] = chooseAttributes(context, access, invitee, action, request.attribute);
  const { role, filed } = held;
  if (!role || !filed || !(await isGenuine(context, authority, held))) {
    const message = `What ${nameOf(invitee)} filed cannot be shown to be signed by its accreditor, so it is not signed again.`;
    throw new TrustdeskError('NO_SUCH_ACCREDITATION', message, {
      remedy: 'Revoke it, and accredit the organisation anew, as a reinstatement (--reinstate).',
    });
  }
  const same: GrantRequest = { role, scope: role === 'root' ? [] : filed.scope, ...readExpiry(request.expires) };
  const open = await openInvitations(context, authority, invitee.did, task);
  const renewals = open.filter(({ attributeId }) => attributeId === held.attributeId);
  const change = { authority, access, invitee, held, filed, same, open, renewals, exclusive };
  return { ...change, name: nameOf(invitee), by: authority.actor.name };
}

type Change = Awaited<ReturnType<typeof openChange>>;

/** It takes the place of a renewal that is waiting, and must not take back that term. */
function onSameTerm(context: Context, { authority, held, same, renewals, filed }: Change): Promise<Grant> {
  return resolveRenewal(context, authority, held, { ...same, expires: (renewals[0] ?? filed).expires });
}

function renewalOffer(context: Context, { authority, invitee, held }: Change, grant: Grant): Promise<Offer> {
  return buildOffer(context, authority, invitee, grant, { purpose: 'renew', issuerAttribute: held });
}

/** The same attribute gets a new body, so that every credential that cites it stays valid. */
export async function renewProposal(context: Context, request: ChangeRequest, task: Task): Promise<Invited> {
  const change = await openChange(context, request, 'renew', task);
  const { authority, invitee, held, filed, same, name, by } = change;
  const grant = await resolveRenewal(context, authority, held, same);
  const until = dayOf(grant.expires);
  const isSameTerm = filed.expires !== undefined && until === dayOf(filed.expires);
  const isOutdated =
    isSignedWithEndedKey(authority, held) || changesParticulars(filed.particulars, invitee.particulars);
  const isDueAnyway = hasLostItsParent(authority, held) || (isSameTerm && isOutdated);
  if (until <= dayOf(filed.expires ?? '9999') && !isDueAnyway) {
    const message = `The accreditation of ${name} ${lasting(filed.expires)}, and ${until} is no later.`;
    throw new TrustdeskError('ALREADY_ACCREDITED', message, {
      remedy: 'Give a later day with --expires. To bring the expiry forward, narrow it with `trustdesk narrow`.',
    });
  }
  const waiting = change.renewals.find(
    (open) => dayOf(open.expires) === until && !changesParticulars(open.particulars, invitee.particulars),
  );
  if (waiting) return { invitation: waiting.id };
  return invited(change, await renewalOffer(context, change, grant), {
    title: `Renew the accreditation of ${name}`,
    summary: `${by} extends the accreditation of ${nameAndDid(invitee)} until ${until}.`,
    changes: [{ subject: name, before: termsOf(held), after: describeTerms(grant) }],
    warnings: [RENEWAL_IS_FINAL],
  });
}

/** The same attribute and the same term, so that every credential that cites it stays valid. */
export async function renameProposal(context: Context, request: ChangeRequest, task: Task): Promise<Invited> {
  const change = await openChange(context, request, 'renew', task);
  const { invitee, filed, by } = change;
  const was = { did: invitee.did, name: filed.particulars.legalName };
  const [open] = change.renewals;
  if (!changesParticulars((open ?? filed).particulars, invitee.particulars)) {
    if (open) return { invitation: open.id };
    throw new TrustdeskError('ALREADY_ACCREDITED', `That leaves the accreditation of ${nameOf(was)} as it is.`, {
      remedy: 'Give another legal name, identifier or decision.',
    });
  }
  const grant = await onSameTerm(context, change);
  const offer = await renewalOffer(context, change, grant);
  const after = describeParticulars(offer.particulars);
  return invited(change, offer, {
    title: `Rename ${nameOf(was)}`,
    summary: `${by} signs the accreditation of ${nameAndDid(was)} again, until ${dayOf(grant.expires)}, with ${after}.`,
    changes: [{ subject: 'Signed name', before: describeParticulars(filed.particulars) || 'None', after }],
  });
}

/** The same attribute and the same term, with the status entry that a suspension needs. */
export async function reissueProposal(
  context: Context,
  request: ChangeRequest & Grounds,
  task: Task,
): Promise<Invited> {
  const change = await openChange(context, request, 'renew', task);
  const { invitee, held, filed, name, by } = change;
  const [open] = change.renewals;
  const grant = await onSameTerm(context, change);
  if (grant.scope.length === 0 || invitee.did === request.identity.did) {
    const message = "A RootTAO's accreditation cannot be suspended, nor can one that its holder signed itself.";
    throw new TrustdeskError('ACCREDITATION_UNCHANGEABLE', message, { remedy: 'It can be revoked.' });
  }
  if (!grant.suspension) throw new TrustdeskError('STATUS_LIST_NEEDED', `${by} has no status list behind a proxy.`);
  const { listId } = grant.suspension.terms;
  if (slotIn(filed.token)?.listId === listId) {
    throw new TrustdeskError('ALREADY_ACCREDITED', `The accreditation of ${name} has a status entry already.`, {
      remedy: 'It can be suspended as it is.',
    });
  }
  if (open && hasSlot(context, held.attributeId, listId)) return { invitation: open.id };
  return invited(change, await renewalOffer(context, change, grant), {
    title: `Reissue the accreditation of ${name}`,
    summary: `${by} signs the accreditation of ${nameAndDid(invitee)} again, with a status entry by which it can be suspended.`,
    changes: [
      { subject: name, before: termsOf(held), after: `${describeTerms(grant)}, with a status entry` },
      { subject: 'Its credentials, in every verifier', after: 'Stay valid' },
    ],
    reason: journalReason(request),
  });
}

export async function reinstateProposal(context: Context, request: ChangeRequest, task: Task): Promise<Invited> {
  const change = await openChange(context, request, 'reinstate', task);
  const { authority, invitee, held, same, name, by } = change;
  const grant = await resolveGrant(context, authority, withFormerTerm(context, authority, invitee, held, same));
  const issuerAttribute = await reopened(context, authority, held, same);
  const waiting = invitationsCovering(change.open, grant).find(
    (open) => !issuerAttribute && open.purpose === 'reinstate' && dayOf(open.expires) === dayOf(grant.expires),
  );
  if (waiting) return { invitation: waiting.id };
  const options = { purpose: 'reinstate', issuerAttribute, replaces: held } as const;
  return invited(change, await buildOffer(context, authority, invitee, grant, options), {
    title: `Reinstate ${name}`,
    summary: `${by} makes ${nameAndDid(invitee)} a ${describeTerms(grant)} again.`,
    changes: [{ subject: name, before: `Revoked: ${termsOf(held)}`, after: describeTerms(grant) }],
    warnings: undoingWarnings(context, invitee, held, issuerAttribute),
  });
}

function narrowed(held: GrantRequest['scope'], { types, schema, jurisdictions }: RequestedScope): RequestedScope[] {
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
  request: ChangeRequest & Omit<GrantInput, 'role'>,
  task: Task,
): Promise<Invited> {
  const change = await openChange(context, request, 'narrow', task);
  const { authority, access, invitee, held, filed, same, name, by } = change;
  const refuse = (message: string) =>
    new TrustdeskError('INVALID_INPUT', message, {
      remedy: 'Give fewer types or jurisdictions, or an earlier expiry.',
    });
  const scope = fitScope(filed.scope, narrowed(filed.scope, readEntry(request)));
  if (!Array.isArray(scope)) throw refuse(`The accreditation of ${name} ${scope.misfit}.`);
  if (same.expires && filed.expires && dayOf(same.expires) > dayOf(filed.expires)) {
    throw refuse(`The accreditation of ${name} ends on ${dayOf(filed.expires)}, and narrowing cannot extend it.`);
  }
  const limit = filed.expires && earlier(filed.expires, authority.accreditations[0]?.expires);
  const expires = same.expires ? earlier(same.expires, filed.expires) : limit;
  const grant = await resolveGrant(context, authority, { ...same, scope, expires });
  if (covers(grant.scope, filed.scope) && endOf(grant.expires) >= endOf(filed.expires)) {
    throw refuse(`That leaves the accreditation of ${name} as it is.`);
  }

  const offer = await buildOffer(context, authority, invitee, grant, { purpose: 'narrow', replaces: held });
  const { impact } = await assessImpact(context, access, invitee, [held], task);
  return invited(change, offer, {
    title: `Narrow the accreditation of ${name}`,
    summary: `${by} revokes the accreditation of ${nameAndDid(invitee)} and offers a narrower one.`,
    changes: [{ subject: name, before: termsOf(held), after: `${describeTerms(grant)}, once it accepts` }],
    warnings: [
      'Whatever was signed under the old accreditation fails at once, and has to be signed again.',
      ...impactWarnings(impact),
    ],
    confirmText: name,
    steps: revokeSteps(context, access, [held]),
    result: { revoked: [held.attributeId] },
  });
}
