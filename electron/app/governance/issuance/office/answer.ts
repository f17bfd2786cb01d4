import { sealTo } from '@app/gateway/issuance/mailbox';
import type { ListedRequest, OfferTerms } from '@app/gateway/issuance/records';
import { named } from '@app/mirror/names/named';
import { actionStep, type Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { knownIdentity } from '@app/workspace/stores/identities';
import { invitationStore } from '@app/workspace/stores/invitations';
import { ROLE_NAMES, type InvitedRole } from '@shared/chain';
import { describeTerms, nameAndDid, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { describeRequest } from '@shared/issuance';
import { sha256 } from '@trust/sha256';
import { readIssuerAttributes } from '../../accreditations/issuer-attributes';
import { readTerms } from '../../accreditations/read-terms';
import { accreditProposal } from '../../grant/accredit';
import { readEnvelope } from '../../invitations/envelope';
import { describeInvitation } from '../../invitations/progress';
import { exportInvitation, requireInvitation } from '../../invitations/write-invitation';
import { requireCredential } from '../../status/register';
import { credentialProposal } from '../terms';
import { officeAt } from './office';

export interface Approval {
  request: ListedRequest;
  /** An identity of this workspace. */
  as: string;
  terms: OfferTerms;
  /** The management address of the gateway that holds the request. Without one, it is in our own database. */
  gateway?: string;
  /** The administrator says to undo a revocation that stands in the way. */
  reinstate?: boolean;
}

export type Delivery = Pick<ListedRequest, 'id' | 'mailbox'> & {
  gateway?: string;
  /** Either one credential of the register, or an invitation with the role that was asked for and the one to follow. */
  source: { credential: string } | { invitation: string; role: string; followUp?: string };
};

/** Whether something has been granted to a DID that is not registered yet. */
export async function isExpected(context: Context, did: string): Promise<boolean> {
  return invitationStore(context).madeFor(did).length > 0 || (await readIssuerAttributes(context, did)).length > 0;
}

function earlierInvitation(context: Context, id: string): Proposal {
  const invitation = describeInvitation(context, requireInvitation(context, id));
  if (invitation.encrypted) {
    throw new TrustdeskError(
      'REQUEST_CLOSED',
      `The invitation ${id.slice(0, 8)}, encrypted to its card, grants this already.`,
      { remedy: 'Send that invitation, or withdraw it first.' },
    );
  }
  return {
    title: `Hand ${nameOf(invitation)} its invitation`,
    summary: `${nameAndDid(invitation)} receives what ${nameOf(invitation.from)} has signed for it already: ${describeTerms(invitation)}.`,
    steps: [],
  };
}

/** Onboarding, an accreditation or both, as one invitation. It signs and stores nothing. */
export async function grantProposal(
  context: Context,
  as: string,
  did: string,
  terms: OfferTerms & Pick<Approval, 'reinstate'>,
  task: Task,
) {
  const askedFor = { ...terms, role: terms.role ?? 'onboard', isCollected: true };
  const party = { did, source: 'did' } as const;
  const { proposal, invitation } = await accreditProposal(context, knownIdentity(context, as), party, askedFor, task);
  return { invitation, proposal: proposal ?? earlierInvitation(context, invitation) };
}

/** The wallet goes on to ask for the role that it named, and would never collect another. */
function assertRoleFits({ kind, aim }: ListedRequest, role: InvitedRole): void {
  const wanted = kind.role === 'onboard' ? aim?.role : kind.role;
  if (!wanted || role === wanted || role === kind.role) return;
  throw new TrustdeskError(
    'INVALID_INPUT',
    `A request for one role cannot be answered with another, and it asks to be a ${ROLE_NAMES[wanted]}.`,
    {
      remedy: `Approve it with that role${kind.role === 'onboard' ? ' or as onboarding only' : ''}, or decline it and say what to ask for.`,
    },
  );
}

async function grant(context: Context, { request, as, terms, reinstate }: Approval, task: Task) {
  const { role: asked = 'onboard' } = request.kind;
  const { role = asked } = terms;
  assertRoleFits(request, role);
  const granted = { ...terms, role, reinstate };
  const { proposal, invitation } = await grantProposal(context, as, request.applicant, granted, task);
  const changes = [{ subject: 'It asked for', after: describeRequest(request) }, ...(proposal.changes ?? [])];
  return {
    proposal: request.aim ? { ...proposal, changes } : proposal,
    source: { invitation, role: asked, followUp: role === asked ? undefined : role },
  };
}

/**
 * The same decision always yields the same id, so that signing it again after a crash issues once. The request's own
 * id would not do: a gateway could choose that of another credential in the register, and be handed that one.
 */
function credentialIdFor({ request, as, terms }: Approval): string {
  const hex = sha256(JSON.stringify([request.id, request.applicant, as, terms]));
  return `urn:uuid:${hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5')}`;
}

async function attest(context: Context, decision: Approval, task: Task) {
  const holder = { ...named(context, decision.request.applicant), id: credentialIdFor(decision) };
  const { proposal } = await credentialProposal(context, decision.as, decision.terms, holder, task);
  return { proposal, source: { credential: holder.id } };
}

/** The console's own use case for what was asked, and then the hand-over to the gateway. */
export async function answerProposal(context: Context, decision: Approval, task: Task): Promise<Proposal> {
  const { request, gateway } = decision;
  const { proposal, source } = await (request.kind.role ? grant : attest)(context, decision, task);
  const input: Delivery = { id: request.id, mailbox: request.mailbox, gateway, source };
  return { ...proposal, steps: [...proposal.steps, actionStep('issuance.deliver', input)] };
}

async function credentialsOf(context: Context, source: Delivery['source']) {
  if ('credential' in source) return { credential: requireCredential(context, source.credential).token };
  const { name, text } = await exportInvitation(context, source.invitation);
  const tokens = readEnvelope(text, name)?.credentials ?? [];
  const withRole = (role?: string) => tokens.find((token) => readTerms(token)?.role === role);
  return { credential: withRole(source.role), followUp: withRole(source.followUp) };
}

export async function deliver(context: Context, { id, mailbox, gateway, source }: Delivery): Promise<void> {
  const { credential, followUp } = await credentialsOf(context, source);
  if (!credential)
    throw new TrustdeskError('REQUEST_CLOSED', 'The DID has been registered since it asked to be onboarded.');
  const terms = 'invitation' in source ? readTerms(followUp ?? credential) : undefined;
  const answer = { answer: await sealTo(mailbox, credential), granted: terms && describeTerms(terms), followUp };
  await (await officeAt(context, gateway)).ask('answer', { id, ...answer });
}
