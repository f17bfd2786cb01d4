import { assertNoneUnfinished, exclusively, type JobMark } from '@app/signing/jobs/earlier-jobs';
import { propose } from '@app/signing/jobs/propose';
import type { Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { Step } from '@app/workspace/steps';
import { ROLE_NAMES } from '@shared/chain';
import { dayOf, describeScope, describeTerms, nameAndDid, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity, Party } from '@shared/identity';
import { changesParticulars, describeParticulars, type Particulars } from '@shared/names';
import { readAuthority, type Authority } from '../accreditations/authority';
import { readGrantRequest, type GrantInput } from '../accreditations/grant-request';
import { endOf } from '../accreditations/read-terms';
import { covers } from '../accreditations/scope';
import { assertNoneLeftToInvite } from '../invitations/earlier-orders';
import { schemaChanges, type Grant } from '../invitations/grant';
import { attributesCovering, invitationsCovering, openInvitations } from './existing';
import { readInvitee, type Invitee } from './invitee';
import { allWarningsOf, buildOffer, type Offer, type OfferOptions } from './offer';
import { describeRevocation, revocationsUndone } from './past-revocations';
import { undoingWarnings } from './reinstating';
import { resolveGrant } from './resolve-grant';

/** Without a proposal, the invitation is an earlier one that is still waiting. */
export interface Invited {
  proposal?: Proposal;
  invitation: string;
}

export const inviteMark = (inviter: { did: string }, did: string): JobMark => ({
  operation: 'invite',
  as: inviter.did,
  did,
});

/** Makes a proposal of an offer. What `rest` has of steps, warnings and result is added to the offer's own. */
export function invited(
  { authority, invitee, exclusive }: { authority: Authority; invitee: Invitee } & Pick<Proposal, 'exclusive'>,
  { invitation, attributeId, ...offer }: Offer,
  rest: Omit<Proposal, 'steps' | 'result'> & { steps?: Step[]; result?: { revoked: string[] } },
): Invited {
  const steps = [...offer.steps, ...(rest.steps ?? [])];
  const warnings = [...(rest.warnings ?? []), ...allWarningsOf(offer)];
  const result = { ...inviteMark(authority.actor, invitee.did), invitation, attributeId, ...rest.result };
  return { proposal: { ...rest, steps, warnings, result, exclusive }, invitation };
}

function summaryOf({ actor }: Authority, invitee: Invitee, { role, scope, expires }: Grant): string {
  const who = nameAndDid(invitee);
  const until = `until ${dayOf(expires)}`;
  const effect = {
    onboard: `lets ${who} register its DID ${until}, and accredits it for nothing`,
    root: `authorises ${who} to be the root of a trust chain, and to accredit for anything, ${until}`,
    tao: `lets ${who} accredit others for ${describeScope(scope)} ${until}`,
    ti: `lets ${who} issue ${describeScope(scope)} ${until}`,
  };
  return `${actor.name} ${effect[role]}.`;
}

function unsuspendableWarnings({ actor }: Authority, { did }: Invitee, { scope, suspension }: Grant): string[] {
  if (suspension || scope.length === 0 || did === actor.did) return [];
  return [`${actor.name} has no status list behind a proxy, so this can be retired or revoked, but not suspended.`];
}

async function assertNotHeld(authority: Authority, invitee: Invitee, grant: Grant): Promise<void> {
  const name = nameOf(invitee);
  if (grant.role === 'onboard' && invitee.isRegistered) {
    throw new TrustdeskError('ALREADY_ACCREDITED', `The DID of ${name} is registered already.`, {
      remedy: 'To accredit it, give it a role.',
    });
  }
  for (const { did, attributeId, isInDate, filed } of attributesCovering(invitee, grant)) {
    if (!isInDate || filed?.issuer !== authority.actor.did || !covers(grant.scope, filed.scope)) continue;
    if ((await authority.judge.attribute(did, attributeId)).verdict !== 'valid') continue;
    throw new TrustdeskError(
      'ALREADY_ACCREDITED',
      `${name} is already a ${describeTerms(filed)}, by ${authority.actor.name}.`,
      changesParticulars(filed.particulars, invitee.particulars)
        ? { remedy: 'Change its name with `trustdesk rename`.' }
        : {},
    );
  }
}

/** Any role, for another organisation or for the grantor itself. */
export async function accreditProposal(
  context: Context,
  identity: Identity,
  party: Party,
  written: GrantInput & { name?: string; reinstate?: boolean } & Particulars & Pick<OfferOptions, 'isCollected'>,
  task: Task,
): Promise<Invited> {
  const wanted = readGrantRequest(written);
  if (wanted.role === 'onboard' && (written.legalName || written.identifiers?.length || written.decision))
    throw new TrustdeskError(
      'INVALID_INPUT',
      'Onboarding files no accreditation, so it takes no legal name, identifier or decision.',
    );
  const mark = inviteMark(identity, party.did);
  const exclusive = exclusively(context, mark);
  const authority = await readAuthority(context, identity, { task });
  const grant = await resolveGrant(context, authority, wanted);
  const invitee = await readInvitee(context, party, task, written);
  assertNoneUnfinished(context, mark);
  assertNoneLeftToInvite(context, identity.did, [invitee]);
  await assertNotHeld(authority, invitee, grant);

  const waiting = invitationsCovering(await openInvitations(context, authority, invitee.did, task), grant).find(
    ({ scope, expires, card }) =>
      covers(grant.scope, scope) &&
      (!wanted.expires || endOf(expires) === endOf(grant.expires)) &&
      (!invitee.card || JSON.stringify(card?.keys) === JSON.stringify(invitee.card.keys)),
  );
  if (waiting && changesParticulars(waiting.particulars, invitee.particulars)) {
    const says = describeParticulars(waiting.particulars) || 'no name';
    throw new TrustdeskError('ALREADY_ACCREDITED', `An invitation on these terms is waiting, and gives ${says}.`, {
      remedy: `Withdraw it with \`trustdesk invitation withdraw ${waiting.id.slice(0, 8)}\`, and accredit again.`,
    });
  }
  if (waiting) return { invitation: waiting.id };

  const [undone] = await revocationsUndone(context, authority, invitee.attributes, grant);
  if (undone && !written.reinstate)
    throw new TrustdeskError('REVOCATION_STANDS', describeRevocation(context, invitee, undone));

  const offer = await buildOffer(context, authority, invitee, grant, {
    purpose: undone ? 'reinstate' : 'accredit',
    isCollected: written.isCollected,
  });
  const name = nameOf(invitee);
  const held = invitee.attributes
    .filter(({ isInDate }) => isInDate)
    .map(({ role, filed }) => ({ scope: [], ...filed, role }));
  return invited({ authority, invitee, exclusive }, offer, {
    title: grant.role === 'onboard' ? `Onboard ${name}` : `Accredit ${name} as a ${ROLE_NAMES[grant.role]}`,
    summary: summaryOf(authority, invitee, grant),
    changes: [
      {
        subject: name,
        before: held.map(describeTerms).join('; ') || (invitee.isRegistered ? 'Not accredited' : 'Not registered'),
        after: `${held.length > 0 ? 'Also ' : ''}${describeTerms(grant)}${invitee.did === identity.did ? '' : ', once it accepts'}`,
      },
      ...schemaChanges(grant),
    ],
    warnings: [
      ...(undone ? undoingWarnings(context, invitee, undone) : []),
      ...unsuspendableWarnings(authority, invitee, grant),
    ],
  });
}

export const reviewed = (context: Context, { proposal, invitation }: Invited) => ({
  review: proposal && propose(context, proposal),
  invitation,
});
