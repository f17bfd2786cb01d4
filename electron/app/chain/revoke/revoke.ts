import pLimit from 'p-limit';
import type { Impact } from '@shared/chain';
import { nameAndDid, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity, Party } from '@shared/identity';
import type { Task } from '@shared/progress';
import { plural } from '@shared/text';
import type { Context } from '../../context';
import type { Proposal } from '../../jobs/proposal';
import { awaitRunningJobs } from '../../jobs/rivals';
import { ebsiReader } from '../../networks/clients';
import { chooseHoldings, termsOf } from '../choose-holdings';
import { exclusively, type JobMark } from '../earlier-jobs';
import { assertOrganisation } from '../grant/invitee';
import { mirroredHoldings, readHoldings } from '../holdings';
import { READS_AT_ONCE } from '../invitations/progress';
import { named } from '../names';
import { closingSteps } from './closing';
import { assessImpact, finalityWarnings, impactWarnings, type ImpactOptions } from './impact';
import { mayChange, openStanding, revokeSteps, type Standing } from './standing';

const KEPT_SHOWN = 10;

export interface RevokeRequest {
  identity: Identity;
  party: Party;
  /** Without it, everything that the identity may revoke. */
  attribute?: string;
  reason?: string;
  orphans?: boolean;
}

async function assess(context: Context, request: RevokeRequest, task: Task, options: ImpactOptions = {}) {
  const { identity, party, attribute } = request;
  assertOrganisation(party);
  const who = named(context, party.did);
  const standing = await openStanding(context, identity, task, options.offline);
  const holdings = options.offline ? mirroredHoldings(context, who.did) : await readHoldings(context, who.did, task);
  const targets = chooseHoldings(context, standing, { ...who, holdings }, 'revoke', attribute);
  return { who, standing, holdings, targets, ...(await assessImpact(context, standing, who, targets, task, options)) };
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
async function stillRevocable(
  context: Context,
  standing: Standing,
  orphans: { did: string; attributeId: string }[],
  task: Task,
) {
  const limit = pLimit(READS_AT_ONCE);
  const read = async ({ did, attributeId }: (typeof orphans)[number], index: number) => {
    task.progress({ message: 'Reading the accreditations below', done: index, total: orphans.length });
    const latest = await ebsiReader(context).attribute(did, attributeId, { signal: task.signal });
    if (!latest)
      throw new TrustdeskError('CHAIN_UNAVAILABLE', `The registry did not show attribute ${attributeId} of ${did}.`);
    const target = { ...latest, did, attributeId };
    return latest.issuerType !== 'Revoked' && mayChange(standing, target) ? [target] : [];
  };
  try {
    return (await limit.map(orphans, read)).flat();
  } finally {
    limit.clearQueue();
  }
}

export async function revokeProposal(context: Context, request: RevokeRequest, task: Task): Promise<Proposal> {
  const mark: JobMark = { operation: 'revoke', did: request.party.did };
  const exclusive = exclusively(context, mark);
  await awaitRunningJobs(context, mark, task);
  const { who, standing, holdings, targets, impact, orphans } = await assess(context, request, task);
  const also = request.orphans ? await stillRevocable(context, standing, orphans, task) : [];
  const name = nameOf(who);
  const left = orphans.length - also.length;
  const what = targets.length > 1 ? `all ${targets.length} accreditations` : 'the accreditation';
  const below = also.length > 0 ? `, and ${plural(also.length, 'accreditation')} below it` : '';

  const warnings = [...finalityWarnings(context), ...impactWarnings(impact)];
  if (left > 0) {
    warnings.push(
      `The registry will still list ${plural(left, 'of them', 'of them')} as live, and verifiers that check only the first link will accept what they sign.`,
    );
  }
  const gone = new Set([...targets, ...also, ...orphans].map(({ attributeId }) => attributeId));
  for (const kept of holdings
    .filter(({ attributeId, state }) => !gone.has(attributeId) && state !== 'revoked')
    .slice(0, KEPT_SHOWN)) {
    const what = kept.state === 'invited' ? 'an invitation' : 'an accreditation';
    warnings.push(`${name} keeps ${what} from ${nameOf(named(context, kept.tao))}: ${termsOf(kept)}.`);
  }
  if (who.did === standing.actor.did) warnings.push(`${name} is revoking an accreditation of its own.`);
  return {
    title: `Revoke ${name}`,
    summary: `${standing.actor.name} revokes ${what} of ${nameAndDid(who)}${below}, so that nothing signed under ${targets.length + also.length > 1 ? 'them' : 'it'} is valid any more.`,
    changes: [
      ...targets.map((target) => ({
        subject: name,
        before: target.state === 'invited' ? `Invited as a ${termsOf(target)}` : termsOf(target),
        after: 'Revoked',
      })),
      ...impact.affected
        .filter(({ orphan }) => orphan)
        .slice(0, 20)
        .map((orphan) => ({
          subject: nameOf(orphan),
          before: orphan.invited ? 'Invited' : 'Trusted',
          after: [
            also.some(({ attributeId }) => attributeId === orphan.attributeId) ? 'Revoked' : 'Cut off from the root',
            ...(orphan.through ? [`still trusted through ${nameOf(orphan.through)}`] : []),
          ].join('; '),
        })),
    ],
    warnings,
    confirmText: name,
    reason: request.reason,
    steps: [
      ...revokeSteps(context, standing, [...targets, ...also]),
      ...(await closingSteps(context, [...targets, ...also])),
    ],
    result: {
      ...mark,
      revoked: targets.map(({ attributeId }) => attributeId),
      orphansRevoked: also.length,
      revokedBelow: also.map(({ attributeId }) => attributeId),
    },
    exclusive,
  };
}
