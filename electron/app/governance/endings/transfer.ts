import { named } from '@app/mirror/names/named';
import { assertNoneUnfinished, exclusively, type JobMark } from '@app/signing/jobs/earlier-jobs';
import type { Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { NamedDid } from '@shared/chain';
import { dayOf, describeTerms, nameAndDid, nameOf } from '@shared/chain-words';
import { effectsOf } from '@shared/endings';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity, Party } from '@shared/identity';
import type { Change } from '@shared/review';
import { plural } from '@shared/text';
import { accreditationsFor, readAuthority, type Authority } from '../accreditations/authority';
import { termsOf } from '../accreditations/choose-attributes';
import { readIssuerAttributes, type IssuerAttribute } from '../accreditations/issuer-attributes';
import { judgeFirmly, openJudge, type Judge } from '../accreditations/judge';
import { covers } from '../accreditations/scope';
import { mayChange, openWriteAccess, revokeSteps } from '../accreditations/write-access';
import { invitationsCovering, isGenuine, openInvitations } from '../grant/existing';
import { readInvitee, type Invitee } from '../grant/invitee';
import { allWarningsOf, buildOffer, type Offer } from '../grant/offer';
import { describeRevocation, revocationsUndone } from '../grant/past-revocations';
import { earlier, resolveGrant } from '../grant/resolve-grant';
import { assessImpact } from '../revoke/impact';
import { decisionWarnings, journalReason, type Grounds } from '../statements/request';
import { mayState } from '../statements/restate';
import { momentStep, NOW, statementSteps, whileStillLive } from '../statements/statements';

export interface TransferRequest extends Grounds {
  identity: Identity;
  parties: Party[];
  from: string;
}

const distinct = (parties: readonly Party[]): Party[] => [...new Map(parties.map((one) => [one.did, one])).values()];

const heldFrom = (attributes: readonly IssuerAttribute[], from: string): IssuerAttribute[] =>
  attributes.filter(({ isInDate, filed }) => isInDate && filed?.issuer === from);

function nothingFrom(context: Context, who: NamedDid, from: string): TrustdeskError {
  const message = `${nameOf(who)} holds no accreditation in force from ${nameOf(named(context, from))}.`;
  return new TrustdeskError('NO_SUCH_ACCREDITATION', message);
}

/** A sound accreditation from another, for all that this one allows. */
export async function replacementOf(judge: Judge, attributes: readonly IssuerAttribute[], old: IssuerAttribute) {
  for (const held of attributes) {
    const { did, role, isInDate, filed } = held;
    if (!isInDate || role !== old.role || !filed || [old.filed?.issuer, did].includes(filed.issuer)) continue;
    if (!covers(filed.scope, old.filed?.scope ?? [])) continue;
    if ((await judgeFirmly(judge, held)).verdict === 'valid') return held;
  }
  return undefined;
}

async function hasMoved(judge: Judge, attributes: readonly IssuerAttribute[], from: string): Promise<boolean> {
  for (const old of attributes.filter(({ filing, filed }) => filing === 'revoked' && filed?.issuer === from)) {
    if (await replacementOf(judge, attributes, old)) return true;
  }
  return false;
}

/** A transfer must not wash a suspension or a forgery. That the old accreditor itself has ended is no obstacle. */
async function requestFor(context: Context, authority: Authority, invitee: Invitee, old: IssuerAttribute) {
  const { role, filed } = old;
  const { link } = await authority.judge.attribute(old.did, old.attributeId);
  const [fault] = link?.checks ?? [];
  if (!role || role === 'root' || !filed || fault || !(await isGenuine(context, authority, old))) {
    const why = fault?.message ?? 'It is not one that a TAO signed.';
    const code = fault?.status === 'unknown' ? 'CHAIN_UNAVAILABLE' : 'ACCREDITATION_UNCHANGEABLE';
    throw new TrustdeskError(code, `The accreditation of ${nameOf(invitee)} cannot be transferred. ${why}`);
  }
  const limit = accreditationsFor(authority, role)[0].expires;
  return { role, scope: filed.scope, expires: filed.expires && earlier(filed.expires, limit) };
}

/** The first half: the new accreditor offers the same terms, and the old accreditations stay in force. */
export async function transferProposal(context: Context, request: TransferRequest, task: Task) {
  const { identity, from, decision } = request;
  const mark: JobMark = { operation: 'apply', as: identity.did };
  const exclusive = exclusively(context, mark);
  assertNoneUnfinished(context, mark);
  const authority = await readAuthority(context, identity, { task });
  const former = nameOf(named(context, from));
  if (from === identity.did) {
    throw new TrustdeskError('INVALID_INPUT', `${former} cannot transfer organisations to itself.`, {
      remedy: 'Act as the accreditor that takes them over. Once they have accepted, finish the transfer with --finish.',
    });
  }
  const offers: Offer[] = [];
  const changes: Change[] = [];
  const warnings: string[] = [];
  const waiting: string[] = [];
  for (const party of distinct(request.parties)) {
    const invitee = await readInvitee(context, party, task, { decision });
    const olds = heldFrom(invitee.attributes, from);
    if (olds.length === 0) throw nothingFrom(context, invitee, from);
    const open = await openInvitations(context, authority, invitee.did, task);
    for (const old of olds) {
      const wanted = await requestFor(context, authority, invitee, old);
      if ((await replacementOf(authority.judge, invitee.attributes, old))?.filed?.issuer === identity.did) continue;
      const [invited] = invitationsCovering(open, wanted);
      if (invited) {
        waiting.push(invited.id);
        continue;
      }
      const grant = await resolveGrant(context, authority, wanted);
      const [undone] = await revocationsUndone(context, authority, invitee.attributes, grant);
      if (undone) throw new TrustdeskError('REVOCATION_STANDS', describeRevocation(context, invitee, undone));
      offers.push(await buildOffer(context, authority, invitee, grant, { replaces: old }));
      const after = `Also ${describeTerms(grant)} by ${identity.name}, once it accepts`;
      changes.push({ subject: nameAndDid(invitee), before: `${termsOf(old)} by ${former}`, after });
      if (dayOf(grant.expires) < dayOf(old.filed?.expires ?? ''))
        warnings.push(`The term of ${nameOf(invitee)} becomes shorter: what ${identity.name} grants ends sooner.`);
    }
  }
  const invitations = [...waiting, ...offers.map(({ invitation }) => invitation)];
  if (offers.length === 0) return { invitations };
  const proposal: Proposal = {
    title: `Transfer ${plural(offers.length, 'accreditation')} from ${former}`,
    summary: `${identity.name} offers ${plural(offers.length, 'accreditation')} on the terms that ${former} gave. The old ones stay in force until the transfer is finished.`,
    changes: [...changes, { subject: 'Credentials issued so far, in every verifier', after: 'Not affected' }],
    warnings: [...new Set([...warnings, ...offers.flatMap(allWarningsOf)])],
    steps: offers.flatMap(({ steps }) => steps),
    reason: journalReason(request),
    result: { ...mark, actions: offers.length },
    exclusive,
  };
  return { proposal, invitations };
}

/** The second half: the old accreditor or its root retires each old accreditation, but only beside a sound new one. */
export async function finishingProposal(context: Context, request: TransferRequest, task: Task): Promise<Proposal> {
  const { identity, from, decision } = request;
  const mark: JobMark = { operation: 'transfer', as: identity.did };
  const exclusive = exclusively(context, mark);
  const access = await openWriteAccess(context, identity, task);
  const judge = await openJudge(context);
  const former = nameOf(named(context, from));
  const moves: { who: NamedDid; old: IssuerAttribute; successor: string }[] = [];
  for (const { did } of distinct(request.parties)) {
    const who = named(context, did);
    const attributes = await readIssuerAttributes(context, did, task);
    const olds = heldFrom(attributes, from);
    if (olds.length === 0 && !(await hasMoved(judge, attributes, from))) throw nothingFrom(context, who, from);
    for (const old of olds) {
      if (!mayChange(access, old) || !mayState(context, access, old)) {
        throw new TrustdeskError('GRANT_NOT_PERMITTED', `${identity.name} may not end what ${former} granted.`, {
          remedy: `Ask ${former} or ${nameOf(named(context, old.rootTao))} to finish the transfer.`,
        });
      }
      const successor = (await replacementOf(judge, attributes, old))?.filed?.issuer;
      if (!successor) {
        throw new TrustdeskError(
          'ACCREDITATION_UNCHANGEABLE',
          `${nameOf(who)} has not accepted a new accreditation yet.`,
          { remedy: 'Finish the transfer once it has, or leave it out. Nothing was signed.' },
        );
      }
      moves.push({ who, old, successor });
    }
  }
  if (moves.length === 0)
    throw new TrustdeskError('NO_SUCH_ACCREDITATION', `The transfer from ${former} is finished already.`);
  const targets = moves.map(({ old }) => old);
  const accrediting = targets.filter(({ role }) => role === 'tao');
  const below = accrediting.length > 0 && (await assessImpact(context, access, identity, accrediting, task));
  const stranded = below ? below.orphans.find(({ outcome }) => outcome === 'loses') : undefined;
  if (stranded) {
    const message = `${nameOf(named(context, stranded.did))} stands below an old accreditation, and would be left without one.`;
    throw new TrustdeskError('ACCREDITATION_UNCHANGEABLE', message, { remedy: 'Have it accredited anew first.' });
  }
  const orders = moves.map(({ old: { did, attributeId }, successor }) => {
    return { did, attributeId, kind: 'transferred' as const, since: NOW, successor, decision };
  });
  return {
    title: `Finish the transfer from ${former}`,
    summary: `${identity.name} retires ${plural(moves.length, 'accreditation')} from ${former}. Each organisation goes on under its new one.`,
    changes: [
      ...moves.map(({ who, old, successor }) => ({
        subject: nameAndDid(who),
        before: `${termsOf(old)} by ${former}`,
        after: `Accredited by ${nameOf(named(context, successor))} alone`,
      })),
      ...effectsOf('transferred'),
    ],
    warnings: [
      ...(below && below.impact.caveat ? [below.impact.caveat] : []),
      ...decisionWarnings('transferred', decision),
    ],
    confirmText: identity.name,
    steps: [
      momentStep(),
      ...whileStillLive(targets, revokeSteps(context, access, targets)),
      ...(await statementSteps(context, access.actor, orders)),
    ],
    reason: journalReason(request),
    result: { ...mark, revoked: targets.map(({ attributeId }) => attributeId) },
    exclusive,
  };
}
