import { resolveParty } from '@app/signing/identities/resolve-party';
import { propose } from '@app/signing/jobs/propose';
import { allTeams, hasTeamStore, teamStore } from '@app/signing/teams/teams';
import type { Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { findIdentity, requireIdentity } from '@app/workspace/stores/identities';
import type { approvalsApi } from '@shared/api/approvals';
import { memberOf, teamOf, teamProposal } from './change-team';
import { makeProposal, openForExecution, readProposal, vote } from './decide';
import { permitProposal } from './permits';
import { proposalText } from './proposal-file';
import { findProposal, loadProposal, summaryOf } from './proposals';

const PROPOSALS_LISTED = 200;

export const handlers: Handlers<typeof approvalsApi> = {
  'approvals.teams': (context) =>
    allTeams(context).flatMap(({ did, revision }) => {
      const identity = revision > 0 && findIdentity(context, did);
      return identity ? [teamOf(context, identity)] : [];
    }),

  async 'approvals.changeTeam'(context, { as, change }, task) {
    const identity = await requireIdentity(context, as, task);
    if (change.change === 'require') return propose(context, teamProposal(context, identity, change));
    const { members } = teamOf(context, identity);
    // Whoever leaves is known by the name in the team, also when their card is long gone.
    const known =
      change.change === 'remove' && members.find(({ name, did }) => [name, did].some((text) => text === change.person));
    const member = known || (await memberOf(await resolveParty(context, change.person)));
    return propose(context, teamProposal(context, identity, { change: change.change, member }));
  },

  async 'approvals.permit'(context, { permit, as }, task) {
    const identity = permit === 'snapshot' && as ? await requireIdentity(context, as, task) : undefined;
    return propose(context, permitProposal(context, permit, identity));
  },

  'approvals.propose': async (context, { by, ...request }, task) =>
    makeProposal(context, { ...request, person: await requireIdentity(context, by, task) }, task),

  'approvals.list'(context) {
    const rows = hasTeamStore(context.home) ? teamStore(context).latest(context.network.id, PROPOSALS_LISTED) : [];
    return Promise.all(rows.map(async (row) => summaryOf(context, await loadProposal(context, row))));
  },

  'approvals.take': async (context, { source }) => summaryOf(context, await findProposal(context, source)),
  'approvals.read': async (context, { source }, task) =>
    readProposal(context, await findProposal(context, source), task),

  async 'approvals.approve'(context, { digest, as }, task) {
    const person = await requireIdentity(context, as, task);
    return vote(context, await findProposal(context, digest), { person, decision: 'approve' }, task);
  },

  async 'approvals.reject'(context, { source, as, reason }, task) {
    const person = await requireIdentity(context, as, task);
    const proposal = await findProposal(context, source);
    return vote(context, proposal, { person, decision: 'reject', reason: reason || undefined }, task);
  },

  async 'approvals.export'(context, { source }) {
    const { body, votes } = await findProposal(context, source);
    const tokens = votes.map(({ token }) => token);
    return fileExchange(context).offer(`proposal-${body.id.slice(0, 8)}.json`, proposalText(body, tokens));
  },

  'approvals.execute': async (context, { source }, task) =>
    openForExecution(context, await findProposal(context, source), task),
};
