import { journal } from '@app/signing/journal';
import { demandsOf } from '@app/signing/teams/acts';
import { approvalsNeeded, assertHandedOver } from '@app/signing/teams/gate';
import { teamStore } from '@app/signing/teams/teams';
import type { Context, Task } from '@app/workspace/context';
import type { Clearance, JobToClear } from '@app/workspace/hooks';
import { outbox } from '@app/workspace/stores/outbox';
import { TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import { assertSameContracts, pinContracts } from './binding';
import { readFacts, staleness, SUSPENSION_FACT } from './facts';
import { digestOf, isPrivate, type ProposalBody } from './proposal-file';
import { assertOpen, loadProposal, summaryOf, teamsOf, type StoredProposal } from './proposals';

/** By the teams as they are now: a member who was removed since counts for nothing. */
export function assertApproved(context: Context, proposal: StoredProposal): void {
  const summary = summaryOf(context, proposal);
  assertOpen(summary);
  if (summary.lacking === 0) return;
  const waiting = summary.tallies.flatMap(({ members }) => members).filter(({ approved }) => !approved);
  throw new TrustdeskError(
    'APPROVALS_NEEDED',
    `The proposal "${summary.title}" lacks ${plural(summary.lacking, 'approval')}, so nothing was signed.`,
    { remedy: `Send it to someone who has yet to approve: ${waiting.map(({ name }) => name).join(', ')}.` },
  );
}

function recordApprovals(context: Context, proposal: StoredProposal): void {
  const { body, digest, votes } = proposal;
  const why = body.reason ?? body.title;
  const teams = teamsOf(context, proposal);
  for (const team of teams) {
    const what = `${body.title}, under a rule of ${team.required} of ${team.members.length}`;
    journal(context).record({ kind: 'proposal', signer: team, keyId: '', what, why, digest });
  }
  for (const member of new Map(teams.flatMap(({ members }) => members).map((one) => [one.thumbprint, one])).values()) {
    const vote = votes.find(({ thumbprint, decision }) => thumbprint === member.thumbprint && decision !== 'reject');
    if (!vote) continue;
    const what = `${vote.decision === 'propose' ? 'Proposed' : 'Approved'} at ${vote.at}: ${body.title}`;
    const signer = { did: vote.iss, name: member.name };
    journal(context).record({ kind: 'approval', signer, keyId: vote.thumbprint, what, why, digest: vote.token });
  }
}

async function assertFresh(
  context: Context,
  { id, steps }: JobToClear,
  { facts }: ProposalBody,
  task: Task,
): Promise<void> {
  const now = (await readFacts(context, steps, task)).facts;
  const done = steps.slice(0, outbox(context).job(id)?.next ?? 0);
  // A job that has suspended, and paused, has changed that fact itself.
  const own = done.some((step) => step.kind === 'action' && step.action === 'endings.setBits') && {
    [SUSPENSION_FACT]: '',
  };
  const stale = staleness({ ...facts, ...own }, { ...now, ...own });
  if (stale) throw new TrustdeskError('PROPOSAL_STALE', stale);
}

/** The one place where a job is held against the rule: before it is stored, and each time that it starts to run. */
export async function clearJob(context: Context, job: JobToClear, task: Task): Promise<Clearance> {
  const { id, steps, moment } = job;
  const demands = demandsOf(context, steps);
  demands.forEach(assertHandedOver);
  const clearance = new Map(demands.map(({ did, revision }) => [did, revision]));
  const row = teamStore(context)
    .find(id)
    .find(({ own, network }) => own && network === context.network.id);
  if (!row) {
    const demand = demands.find(({ required }) => required > 0);
    if (demand) throw approvalsNeeded(demand, demand.required);
    return clearance;
  }
  const proposal = await loadProposal(context, row);
  const { body, ended } = proposal;
  if (digestOf(steps.filter((step) => !isPrivate(step))) !== digestOf(body.steps))
    throw new TrustdeskError('PROPOSAL_ALTERED', 'The job is not the one that was approved.');
  assertApproved(context, { ...proposal, ended: ended === 'executed' && moment !== 'new' ? null : ended });
  await assertSameContracts(context, body, task);
  if (moment !== 'running') await assertFresh(context, job, body, task);
  if (moment !== 'new' && !ended) {
    pinContracts(context, body);
    recordApprovals(context, proposal);
    teamStore(context).markExecuted(proposal.digest);
  }
  return clearance;
}
