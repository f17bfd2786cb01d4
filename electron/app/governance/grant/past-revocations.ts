import { mirrorOf } from '@app/mirror/mirror-database';
import { named } from '@app/mirror/names/named';
import { actionStep } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import type { ActionRun, Step } from '@app/workspace/steps';
import { invitationStore } from '@app/workspace/stores/invitations';
import type { NamedDid, ScopeEntry } from '@shared/chain';
import { dayOf, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { quoted } from '@shared/text';
import { recordKey } from '@store/mirror/records';
import { concerns, type Authority } from '../accreditations/authority';
import type { GrantRequest, RequestedScope } from '../accreditations/grant-request';
import { readIssuerAttributes, type IssuerAttribute } from '../accreditations/issuer-attributes';
import { openJudge } from '../accreditations/judge';
import { ownRevocations, type OwnRevocation } from '../accreditations/own-revocations';
import { covers, sharedPart } from '../accreditations/scope';
import { isGenuine } from './existing';
import type { Invitee } from './invitee';
import { isStatedSuspended, suspensionStands } from './suspensions';

function ownRecordOf(context: Context, { attributeId, tao }: IssuerAttribute): OwnRevocation | undefined {
  const record = ownRevocations(context).revoked.get(attributeId);
  return record?.signers.includes(tao) ? record : undefined;
}

/** The revocations of an organisation that bind this accreditor, newest attribute first. */
export function revocationsBinding(
  context: Context,
  authority: Authority,
  attributes: readonly IssuerAttribute[],
): IssuerAttribute[] {
  return attributes
    .filter((held) => held.filing === 'revoked' && concerns(authority, held))
    .filter((held) => held.filed !== undefined || !ownRecordOf(context, held)?.isWithdrawal)
    .reverse();
}

/** Names each revocation that the registry shows now, so that a later one can be told from them. */
export const revocationIds = (attributes: readonly IssuerAttribute[]): string[] =>
  attributes.filter(({ filing }) => filing === 'revoked').map(({ revisionId }) => revisionId);

/** Undefined if it cannot be told. The holder writes the body, so only one that its accreditor signed is believed. */
async function provenScope(
  context: Context,
  authority: Authority,
  held: IssuerAttribute,
): Promise<ScopeEntry[] | undefined> {
  if (held.filed && (await isGenuine(context, authority, held))) return held.filed.scope;
  const made = invitationStore(context).madeFor(held.did);
  return made.find(({ attributeId }) => attributeId === held.attributeId)?.scope;
}

/** Whether the organisation holds that part all the same: from this accreditor, or anew from whoever revoked it. */
async function isStillHeld(
  context: Context,
  authority: Authority,
  attributes: readonly IssuerAttribute[],
  revoked: IssuerAttribute,
  { role, scope }: GrantRequest,
): Promise<boolean> {
  const { did: actor } = authority.actor;
  for (const held of attributes) {
    if (held.filing === 'revoked' || !held.filed || (held.role !== revoked.role && held.role !== role)) continue;
    const isLater = attributes.indexOf(held) > attributes.indexOf(revoked);
    const isFromRevoker = held.filed.issuer === revoked.tao && revoked.grantor !== actor && isLater;
    const isFromUs = held.filed.issuer === actor && (isLater || scope.length > 0);
    if ((isFromUs || isFromRevoker) && covers(held.filed.scope, scope) && (await isGenuine(context, authority, held)))
      return true;
  }
  return false;
}

/** The revocations that a grant would undo, in whole or in part, though it takes a fresh attribute. */
export async function revocationsUndone(
  context: Context,
  authority: Authority,
  attributes: readonly IssuerAttribute[],
  { role, scope }: GrantRequest,
): Promise<IssuerAttribute[]> {
  const undone: IssuerAttribute[] = [];
  for (const revoked of revocationsBinding(context, authority, attributes)) {
    const had = await provenScope(context, authority, revoked);
    // What has no scope, or none that can be told, touches everything.
    let shared: RequestedScope[] = [];
    if (had && had.length > 0 && scope.length > 0) {
      shared = sharedPart(scope, had);
      if (shared.length === 0) continue;
    }
    if (!(await isStillHeld(context, authority, attributes, revoked, { role, scope: shared }))) undone.push(revoked);
  }
  return undone;
}

/** Who revoked it, when and why, as far as this workspace knows. */
export function describeRevocation(context: Context, who: NamedDid, revoked: IssuerAttribute): string {
  const what = `${nameOf(named(context, revoked.tao))} revoked ${nameOf(who)}`;
  const own = ownRecordOf(context, revoked);
  if (own)
    return `${what} on ${dayOf(own.at)}, ${own.reason ? `with the reason ${quoted(own.reason)}` : 'and gave no reason'}.`;
  const seen = mirrorOf(context).records.get(recordKey('attribute', who.did, revoked.attributeId));
  const latest = seen?.value?.hash === revoked.revisionId ? new Date(seen.since) : context.now();
  return `${what} on or before ${dayOf(latest.toISOString())}. The reason is not published: it is in the revoker's journal.`;
}

/** `known` has each attribute that the review saw, or its revocation. Any other revocation came later. */
type Unrevoked = { did: string; attributeIds: string[]; unsuspended?: string[]; known?: string[] };

/** A review may wait and a job may stop, and either would then carry out a grant whatever has been decided since. */
export function unrevokedSteps(authority: Authority, who: Invitee, touched: IssuerAttribute[]): Step[] {
  const live = who.attributes.filter(
    (held) => held.filing !== 'revoked' && (concerns(authority, held) || touched.includes(held)),
  );
  if (who.did === authority.actor.did) return [];
  const known = who.attributes.map((held) => (held.filing === 'revoked' ? held.revisionId : held.attributeId));
  const idsOf = (all: IssuerAttribute[]) => all.map(({ attributeId }) => attributeId);
  const input: Unrevoked = { did: who.did, attributeIds: idsOf(live), unsuspended: idsOf(touched), known };
  return [actionStep('chain.assertUnrevoked', input)];
}

export async function assertUnrevoked(context: Context, input: Unrevoked, { jobId, task }: ActionRun) {
  const { did, attributeIds, unsuspended = [], known } = input;
  const matters = ({ attributeId, revisionId }: IssuerAttribute): boolean =>
    attributeIds.includes(attributeId) || known?.every((id) => id !== attributeId && id !== revisionId) === true;
  const revoked = (await readIssuerAttributes(context, did, task)).find(
    (held) => held.filing === 'revoked' && matters(held) && !ownRecordOf(context, held)?.isWithdrawal,
  );
  if (revoked) {
    const message = `${describeRevocation(context, named(context, did), revoked)} This job was planned before that.`;
    throw new TrustdeskError('REVOCATION_STANDS', message, {
      remedy: `Give it up with \`trustdesk tx abandon ${jobId.slice(0, 8)}\`, and start again.`,
    });
  }
  // The statement alone is read: this very job may have ended the key of the status list.
  for (const attributeId of unsuspended)
    if (await isStatedSuspended(context, await openJudge(context), { did, attributeId }))
      throw suspensionStands(named(context, did));
}
