import { ebsiReader } from '@app/mirror/clients';
import { named } from '@app/mirror/names/named';
import { awaitRunningJobs, exclusively, type JobMark } from '@app/signing/jobs/earlier-jobs';
import type { Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import type { OutputReference } from '@ebsi/intents';
import { capabilitiesOf } from '@shared/capabilities';
import type { Impact, NamedDid } from '@shared/chain';
import { nameAndDid, nameOf } from '@shared/chain-words';
import { effectsOf, type AccreditationState } from '@shared/endings';
import { TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import type { AttributeId } from '@trust/records';
import { attributesNamed, chooseAttributes, keptWarning, termsOf } from '../accreditations/choose-attributes';
import { assertOrganisation, attributesOf } from '../accreditations/issuer-attributes';
import { openJudge } from '../accreditations/judge';
import { mayChange, openWriteAccess, revokeSteps, type WriteAccess } from '../accreditations/write-access';
import { decisionWarnings, journalReason, readSince, type EndingRequest } from '../statements/request';
import { isHarsher, mayState, readEnded, type Ended } from '../statements/restate';
import { momentStep, NOW, statementSteps, whileStillLive, type StatementOrder } from '../statements/statements';
import { closingSteps } from './closing';
import { assessImpact, CUT_OFF, fateOf, finalityWarnings, impactWarnings, type ImpactOptions } from './impact';

const KEPT_SHOWN = 10;
const ORPHANS_SHOWN = 20;
const BEFORE: Partial<Record<AccreditationState, string>> = {
  active: 'Trusted',
  invited: 'Invited',
  unknown: 'Unknown',
};

export interface RevokeRequest extends EndingRequest {
  orphans?: boolean;
  compromisedSince?: string;
  /** It ends in good standing: now, or at `since`. */
  retirement?: { successor?: NamedDid };
  since?: string;
  /** What is revoked already may be given a milder ending. */
  restate?: boolean;
}

function readKind(context: Context, { retirement, since, compromisedSince, restate }: RevokeRequest) {
  const written = retirement ? since : compromisedSince;
  if (restate && !written) {
    throw new TrustdeskError('INVALID_INPUT', 'The registry does not say when it was revoked.', {
      remedy: 'Give the day on which it retired (--since), or since when it was compromised (--compromised-since).',
    });
  }
  const kind = retirement ? 'retired' : compromisedSince ? 'compromised' : 'revoked';
  return { kind, since: written && readSince(context, written) } as const;
}

/** `targets` are revoked now. `restated` are revoked already, and get another kind of ending. `kept` are another's to restate. */
async function assess(context: Context, request: RevokeRequest, task: Task, options: ImpactOptions = {}) {
  const { identity, party, attribute, restate } = request;
  assertOrganisation(party);
  const who = named(context, party.did);
  const { kind, since } = readKind(context, request);
  const access = await openWriteAccess(context, identity, task, options.offline);
  const attributes = await attributesOf(context, who.did, task, options.offline);
  const wanted = attributesNamed(attributes, attribute);
  const judge = await openJudge(context, { offline: options.offline });
  const ended = await readEnded(judge, wanted);
  const changing = ended.filter((one) => restate || isHarsher(kind, since, one));
  // The harshest statement counts, so only whoever made it can make an ending milder.
  const wouldCount = (one: Ended): boolean =>
    (one.ending?.by ?? identity.did) === identity.did || isHarsher(kind, since, one);
  const restated = changing.filter((one) => mayState(context, access, one.issuerAttribute) && wouldCount(one));
  const kept = changing.filter((one) => one.ending && !restated.includes(one));
  const hasLive = wanted.some((held) => held.filing !== 'revoked' && mayChange(access, held));
  if (!hasLive && restated.length === 0 && kept[0]) {
    const { issuerAttribute, ending } = kept[0];
    const message = `The accreditation of ${nameOf(who)} has ended as ${ending?.kind}, and ${identity.name} may not change that.`;
    throw new TrustdeskError('GRANT_NOT_PERMITTED', message, {
      remedy: `Ask ${nameOf(named(context, issuerAttribute.rootTao))} to do it.`,
    });
  }
  const targets =
    restated.length > 0 && !hasLive
      ? []
      : chooseAttributes(context, access, { ...who, attributes }, 'revoke', attribute);
  const impact = await assessImpact(context, access, who, targets, task, options);
  return { who, access, judge, attributes, targets, restated, kept, kind, since, ...impact };
}

type Assessed = Awaited<ReturnType<typeof assess>>;

/** A plain revocation needs no statement, unless a milder one has to be taken back. */
function ordersFor(context: Context, request: RevokeRequest, assessed: Assessed) {
  const { who, access, targets, restated, kind, since } = assessed;
  const stated = kind === 'revoked' ? [] : targets.filter(({ filing }) => filing !== 'invited');
  if (stated.some((target) => !mayState(context, access, target))) {
    const message = `Only the accreditor of ${nameOf(who)} or its root can state how it ends, and never ${nameOf(who)} itself.`;
    throw new TrustdeskError('GRANT_NOT_PERMITTED', message, { remedy: 'Ask one of them, or revoke it plainly.' });
  }
  const successor = request.retirement?.successor;
  if (successor) assertOrganisation(successor);
  if (successor?.did === who.did)
    throw new TrustdeskError('INVALID_INPUT', `${nameOf(who)} cannot be its own successor.`);
  const order = ({ issuerAttribute: { did, attributeId }, ending }: Ended): StatementOrder<OutputReference> => {
    // An ending that is made harsher keeps its earlier date.
    const [earliest] = [since, request.restate ? undefined : ending?.since].filter((time) => time !== undefined).sort();
    return { did, attributeId, kind, since: earliest ?? NOW, successor: successor?.did, decision: request.decision };
  };
  return [...stated.map((issuerAttribute) => order({ issuerAttribute })), ...restated.map(order)];
}

export async function impactOf(
  context: Context,
  request: RevokeRequest,
  task: Task,
  options: ImpactOptions,
): Promise<Impact> {
  return (await assess(context, request, task, options)).impact;
}

/** The mirror named them, but only the registry knows who may change each one now. */
async function stillRevocable(context: Context, access: WriteAccess, orphans: AttributeId[], task: Task) {
  const read = async ({ did, attributeId }: AttributeId, index: number) => {
    task.progress({ message: 'Reading the accreditations below', done: index, total: orphans.length });
    const latest = await ebsiReader(context).attribute(did, attributeId, { signal: task.signal });
    if (!latest)
      throw new TrustdeskError('CHAIN_UNAVAILABLE', `The registry did not show attribute ${attributeId} of ${did}.`);
    const target = { ...latest, did, attributeId };
    return latest.issuerType !== 'Revoked' && mayChange(access, target) ? [target] : [];
  };
  return (await mapFew(orphans, read)).flat();
}

function warningsOf(context: Context, request: RevokeRequest, assessed: Assessed, revokedBelow: AttributeId[]) {
  const { who, access, attributes, targets, restated, kind, impact, orphans } = assessed;
  const name = nameOf(who);
  const left = orphans.length - revokedBelow.length;
  const warnings = [...finalityWarnings(context), ...impactWarnings(impact)];
  if (left > 0) {
    warnings.push(
      `The registry will still list ${plural(left, 'of them', 'of them')} as live, and verifiers that check only the first link will accept what they sign.`,
    );
  }
  const gone = new Set([...targets, ...revokedBelow, ...orphans].map(({ attributeId }) => attributeId));
  const staying = attributes.filter(({ attributeId, filing }) => !gone.has(attributeId) && filing !== 'revoked');
  warnings.push(...staying.slice(0, KEPT_SHOWN).map((kept) => keptWarning(context, name, kept)));
  if (who.did === access.actor.did) warnings.push(`${name} is revoking an accreditation of its own.`);
  for (const { issuerAttribute, ending } of assessed.kept) {
    const root = nameOf(named(context, issuerAttribute.rootTao));
    warnings.push(
      `Another accreditation of ${name} stays ${ending?.kind}, so what it signed may still stand. Ask ${root}.`,
    );
  }
  if (revokedBelow.length > 0 && kind === 'compromised')
    warnings.push('Those below it are revoked plainly, so no timestamp saves what they signed.');
  if (kind === 'retired' && orphans.length > 0) warnings.push('To let those below it go on, transfer them first.');
  if (request.restate && restated.length > 0)
    warnings.push('Credentials that fail under every policy today may then stand under accredited-when-issued.');
  return warnings;
}

function orphanChanges({ impact, judge }: Assessed, revokedBelow: AttributeId[]) {
  return mapFew(impact.affected.filter(({ orphan }) => orphan).slice(0, ORPHANS_SHOWN), async (orphan) => {
    const { state } = await judge.attribute(orphan.did, orphan.attributeId);
    const fate = revokedBelow.some(({ attributeId }) => attributeId === orphan.attributeId) ? 'Revoked' : CUT_OFF;
    return { subject: nameOf(orphan), before: BEFORE[state] ?? `Not trusted (${state})`, after: fateOf(orphan, fate) };
  });
}

function outcomeOf(context: Context, request: RevokeRequest, assessed: Assessed, revokedBelow: AttributeId[]) {
  const { who, targets, restated, kind, since } = assessed;
  const count = targets.length + restated.length;
  const what = count > 1 ? `all ${count} accreditations` : 'the accreditation';
  const below = revokedBelow.length > 0 ? `, and ${plural(revokedBelow.length, 'accreditation')} below it` : '';
  const successor = request.retirement?.successor;
  const whose = `${what} of ${nameAndDid(who)}${below}`;
  return {
    revoked: {
      summary: `revokes ${whose}, so that nothing signed under ${count + revokedBelow.length > 1 ? 'them' : 'it'} is valid any more`,
      after: 'Revoked',
    },
    compromised: {
      summary: `revokes ${whose}, as compromised since ${since}`,
      after: `Revoked, compromised since ${since}`,
    },
    retired: {
      summary: `retires ${whose} in good standing${successor ? `, with ${nameAndDid(named(context, successor.did))} as successor` : ''}`,
      after: since ? `Retired, closed at ${since}` : 'Retired',
    },
  }[kind];
}

export async function revokeProposal(context: Context, request: RevokeRequest, task: Task): Promise<Proposal> {
  const mark: JobMark = { operation: 'revoke', did: request.party.did };
  const exclusive = exclusively(context, mark);
  await awaitRunningJobs(context, mark, task);
  const assessed = await assess(context, request, task);
  const { who, access, targets, restated, kind, orphans } = assessed;
  const orders = ordersFor(context, request, assessed);
  const revokedBelow = request.orphans ? await stillRevocable(context, access, orphans, task) : [];
  // Where a revocation is not final, the accreditor could write over it until the root has revoked too.
  const overruled = (request.restate || capabilitiesOf(context.network).revocationIsFinal ? [] : restated)
    .map(({ issuerAttribute }) => issuerAttribute)
    .filter((held) => held.tao !== access.actor.did && mayChange(access, held));
  const name = nameOf(who);
  const warnings = warningsOf(context, request, assessed, revokedBelow);
  if (orders.length > 0) warnings.push(...decisionWarnings(kind, request.decision));
  const { summary, after } = outcomeOf(context, request, assessed, revokedBelow);
  return {
    title: `${kind === 'retired' ? 'Retire' : 'Revoke'} ${name}`,
    summary: `${access.actor.name} ${summary}.`,
    changes: [
      ...targets.map((target) => ({
        subject: name,
        before: target.filing === 'invited' ? `Invited as a ${termsOf(target)}` : termsOf(target),
        after,
      })),
      ...restated.map(({ issuerAttribute, ending }) => ({
        subject: name,
        before: `${termsOf(issuerAttribute)}, ${ending?.kind ?? 'revoked'}`,
        after,
      })),
      ...(await orphanChanges(assessed, revokedBelow)),
      ...effectsOf(kind),
    ],
    warnings,
    confirmText: name,
    reason: journalReason(request),
    steps: [
      ...(orders.some((order) => order.since === NOW) ? [momentStep()] : []),
      ...whileStillLive(kind === 'revoked' ? [] : targets, revokeSteps(context, access, [...targets, ...revokedBelow])),
      ...revokeSteps(context, access, overruled),
      ...(await statementSteps(context, access.actor, orders)),
      ...(await closingSteps(context, [...targets, ...revokedBelow])),
    ],
    result: {
      ...mark,
      revoked: targets.map(({ attributeId }) => attributeId),
      orphansRevoked: revokedBelow.length,
      revokedBelow: revokedBelow.map(({ attributeId }) => attributeId),
    },
    exclusive,
  };
}
