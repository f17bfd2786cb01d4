import { signVote } from '@app/signing/identities/votes';
import { openReviews, proposalOf } from '@app/signing/jobs/propose';
import { demandsOf } from '@app/signing/teams/acts';
import { allTeams, teamStore, thumbprintsOf } from '@app/signing/teams/teams';
import type { Context, Task } from '@app/workspace/context';
import type { Step } from '@app/workspace/steps';
import type { ProposalReading, ProposalSummary } from '@shared/approvals';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import type { Review } from '@shared/review';
import { stringsOf, valueAt } from '@trust/json';
import { credentialStore } from '../status/register';
import { assertSameContracts, bindingOf } from './binding';
import { assertApproved } from './clearance';
import { readFacts, staleness } from './facts';
import { digestOf, isPrivate, type ProposalBody } from './proposal-file';
import { assertOpen, findProposal, keepProposal, summaryOf, teamsOf, type StoredProposal } from './proposals';
import { reviewFromSteps } from './review';

function assertMember(person: Identity, teams: ProposalBody['teams']): void {
  const keys = person.method === 'key' ? thumbprintsOf(person) : [];
  if (teams.some(({ members }) => members.some(({ thumbprint }) => keys.includes(thumbprint)))) return;
  const names = teams.map(({ name }) => name).join(' or ');
  throw new TrustdeskError(
    'NOT_A_MEMBER',
    `${person.name} is not in the team of ${names || 'any identity that signs this'}.`,
  );
}

function credentialsChanged(context: Context, steps: readonly Step[]): ProposalBody['credentials'] {
  const rows = steps
    .flatMap((step) => (step.kind === 'action' && step.action.startsWith('credentials.') ? [step.input] : []))
    .flatMap((input) => stringsOf(valueAt(input, 'ids')))
    .flatMap((id) => credentialStore(context).find(id) ?? []);
  return Object.fromEntries(
    rows.map(({ id, types, subject, issuedAt }) => [id, `${types} for ${subject}, issued at ${issuedAt}`]),
  );
}

export async function makeProposal(
  context: Context,
  { reviewId: id, person, seconds }: { reviewId: string; person: Identity; seconds: number },
  task: Task,
): Promise<ProposalSummary> {
  const { steps: all, gasPrice: _, command: __, ...rest } = proposalOf(context, id);
  const steps = all.filter((step) => !isPrivate(step));
  const own = { ...rest, privateSteps: all.filter(isPrivate) };
  const teams = demandsOf(context, steps).map(({ did, name, required, members }) => ({ did, name, required, members }));
  assertMember(person, teams);
  const now = context.now();
  const body: ProposalBody = {
    id,
    title: own.title,
    reason: own.reason,
    proposer: person.did,
    createdAt: now.toISOString(),
    expiresAt: new Date(now.getTime() + seconds * 1000).toISOString(),
    ...(await bindingOf(context, steps, task)),
    teams,
    steps,
    facts: (await readFacts(context, steps, task)).facts,
    credentials: credentialsChanged(context, steps),
  };
  const digest = digestOf(body);
  const vote = await signVote(context, person, { sub: id, digest, decision: 'propose' });
  // A second click has closed the review by now, and must not make a second proposal with this id.
  proposalOf(context, id);
  keepProposal(context, { digest, body, own }, [vote]);
  openReviews(context).delete(id);
  return summaryOf(context, await findProposal(context, digest));
}

function teamStaleness(context: Context, { body, own }: StoredProposal): string | undefined {
  const changed = allTeams(context).find(({ did, revision }) =>
    body.steps.some(
      (step) =>
        step.kind === 'action' &&
        step.action === 'approvals.changeTeam' &&
        valueAt(step.input, 'did') === did &&
        valueAt(step.input, 'revision') !== revision,
    ),
  );
  return own && changed && `The team of ${changed.name} has changed since this was proposed.`;
}

export async function readProposal(context: Context, stored: StoredProposal, task: Task): Promise<ProposalReading> {
  const { body } = stored;
  const proposal = summaryOf(context, stored);
  if (proposal.state !== 'open') return { proposal };
  try {
    await assertSameContracts(context, body, task);
    const reading = await readFacts(context, body.steps, task);
    const stale = staleness(body.facts, reading.facts) ?? teamStaleness(context, stored);
    return { proposal, review: reviewFromSteps(context, body, reading), stale };
  } catch (cause) {
    if (hasCode(cause, 'PROPOSAL_STALE')) return { proposal, stale: cause.message };
    if (!(cause instanceof TypeError)) throw cause;
    throw new TrustdeskError('PROPOSAL_INVALID', 'The proposal has a step that this Trustdesk cannot read.', { cause });
  }
}

async function freshReview(context: Context, stored: StoredProposal, task: Task): Promise<Review> {
  const { proposal, review, stale } = await readProposal(context, stored, task);
  assertOpen(proposal);
  if (review && !stale) return review;
  throw new TrustdeskError('PROPOSAL_STALE', stale ?? '');
}

export async function vote(
  context: Context,
  stored: StoredProposal,
  { person, decision, reason }: { person: Identity; decision: 'approve' | 'reject'; reason?: string },
  task: Task,
): Promise<ProposalSummary> {
  const { body, digest, votes } = stored;
  assertOpen(summaryOf(context, stored));
  if (decision === 'approve' || person.did !== body.proposer) assertMember(person, teamsOf(context, stored));
  if (decision === 'approve') await freshReview(context, stored, task);
  const keys = thumbprintsOf(person);
  const hasApproved = votes.some((cast) => cast.decision !== 'reject' && keys.includes(cast.thumbprint));
  if (decision === 'reject' || !hasApproved)
    teamStore(context).addVote(digest, await signVote(context, person, { sub: body.id, digest, decision, reason }));
  const summary = summaryOf(context, await findProposal(context, digest));
  if (decision === 'approve' || summary.state !== 'open') return summary;
  throw new TrustdeskError('NOT_A_MEMBER', `${person.name} cannot reject their own removal.`);
}

/** Opens the approved steps as a review. `clearJob` decides again when it is approved. */
export async function openForExecution(context: Context, stored: StoredProposal, task: Task): Promise<Review> {
  const { body, own } = stored;
  if (!own) throw new TrustdeskError('PROPOSAL_ELSEWHERE', 'A proposal runs only in the workspace that made it.');
  assertApproved(context, stored);
  const review = await freshReview(context, stored, task);
  openReviews(context).set(body.id, { ...own, steps: [...(own.privateSteps ?? []), ...body.steps] });
  return { ...review, confirmText: own.confirmText };
}
