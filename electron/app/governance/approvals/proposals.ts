import { votesOn, type Vote } from '@app/signing/identities/votes';
import type { Proposal } from '@app/signing/proposal';
import { demandsOf } from '@app/signing/teams/acts';
import { hasTeamStore, teamStore } from '@app/signing/teams/teams';
import type { Context } from '@app/workspace/context';
import type { Titled } from '@app/workspace/steps';
import type { FileHandle } from '@shared/api/operation';
import { proposalStateText, type Member, type ProposalState, type ProposalSummary } from '@shared/approvals';
import { TrustdeskError } from '@shared/errors/index';
import type { ProposalRow } from '@store/teams';
import { valueAt } from '@trust/json';
import { assertSameNetwork } from './binding';
import { readProposalFile, type ProposalBody } from './proposal-file';

export interface StoredProposal extends Pick<ProposalRow, 'digest' | 'ended' | 'out'> {
  body: ProposalBody;
  own?: Omit<Proposal, 'steps'> & { privateSteps?: Titled[] };
  votes: Vote[];
}

export async function loadProposal(context: Context, row: ProposalRow): Promise<StoredProposal> {
  return {
    ...row,
    body: JSON.parse(row.body) as ProposalBody,
    own: row.own && row.network === context.network.id ? (JSON.parse(row.own) as StoredProposal['own']) : undefined,
    votes: await votesOn(row.digest, teamStore(context).votes(row.digest)),
  };
}

export function keepProposal(
  context: Context,
  { digest, body, own }: Pick<StoredProposal, 'digest' | 'body' | 'own'>,
  votes: string[],
): void {
  const row = { digest, id: body.id, network: context.network.id, body: JSON.stringify(body) };
  teamStore(context).keep({ ...row, own: own ? JSON.stringify(own) : null }, votes);
}

/** A file's votes join those that the workspace has, so approvers may work on copies side by side. */
export async function findProposal(context: Context, source: string | FileHandle): Promise<StoredProposal> {
  if (typeof source !== 'string') {
    const { votes, ...proposal } = await readProposalFile(context, source);
    assertSameNetwork(context, proposal.body);
    const tokens = votes.map(({ token }) => token);
    keepProposal(context, proposal, tokens);
    return findProposal(context, proposal.digest);
  }
  const [row, another] = hasTeamStore(context.home) ? teamStore(context).find(source.toLowerCase()) : [];
  if (!row || (another && (another.id !== row.id || !row.own))) {
    const fault = row ? 'Several proposals have an id that starts with' : 'There is no file or proposal';
    throw new TrustdeskError('PROPOSAL_UNKNOWN', `${fault} ${source}.`);
  }
  const proposal = await loadProposal(context, row);
  assertSameNetwork(context, proposal.body);
  return proposal;
}

/** Where it was made, the teams as they are now decide. Elsewhere only the proposal can say who they are. */
export function teamsOf(context: Context, { body, own, ended }: StoredProposal): ProposalBody['teams'] {
  if (!own || ended === 'void') return body.teams;
  return demandsOf(context, body.steps);
}

/** Nobody can block their own removal. */
function mayReject({ steps }: ProposalBody, { thumbprint }: Member): boolean {
  return !steps.some(
    (step) =>
      step.kind === 'action' &&
      valueAt(step.input, 'change') === 'remove' &&
      valueAt(step.input, 'member.thumbprint') === thumbprint,
  );
}

export function summaryOf(
  context: Context,
  proposal: StoredProposal,
  teams = teamsOf(context, proposal),
): ProposalSummary {
  const { body, digest, votes, ended } = proposal;
  const members = teams.flatMap((team) => team.members);
  const nameOf = (did: string) => ({
    did,
    name: [...members, ...body.teams.flatMap((team) => team.members)].find((member) => member.did === did)?.name,
  });
  const approvers = new Set(votes.filter(({ decision }) => decision !== 'reject').map(({ thumbprint }) => thumbprint));
  const rejection = votes.find(
    ({ decision, iss, thumbprint }) =>
      decision === 'reject' &&
      (iss === body.proposer || members.some((member) => member.thumbprint === thumbprint && mayReject(body, member))),
  );
  const tallies = teams.map(({ did, name, required, members }) => ({
    did,
    name,
    required,
    members: members.map(({ did, name, thumbprint }) => ({ did, name, approved: approvers.has(thumbprint) })),
  }));
  const lacks = tallies.map(({ required, members }) => required - members.filter(({ approved }) => approved).length);

  let state: ProposalState = 'open';
  if (ended) state = ended;
  else if (rejection) state = rejection.iss === body.proposer ? 'withdrawn' : 'rejected';
  else if (Date.parse(body.expiresAt) <= context.now().getTime()) state = 'expired';
  return {
    id: body.id,
    digest,
    title: body.title,
    proposer: nameOf(body.proposer),
    createdAt: body.createdAt,
    expiresAt: body.expiresAt,
    state,
    madeHere: proposal.own !== undefined,
    tallies,
    lacking: Math.max(0, ...lacks),
    rejection: rejection && { by: nameOf(rejection.iss), reason: rejection.reason },
  };
}

export function assertOpen(summary: ProposalSummary): void {
  if (summary.state === 'open') return;
  const remedy = summary.state === 'executed' ? 'A proposal runs once. If its job stopped, retry the job.' : undefined;
  const message = `The proposal "${summary.title}" is closed. ${proposalStateText(summary)}.`;
  throw new TrustdeskError('PROPOSAL_CLOSED', message, { remedy });
}
