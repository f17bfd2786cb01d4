import type { Wording } from '@renderer/format/verdicts';
import { proposalStateText, type ProposalSummary } from '@shared/approvals';
import type { Campaign } from '@shared/campaigns';
import { ROLE_NAMES, type Invitation, type NamedDid } from '@shared/chain';
import { typesOf } from '@shared/chain-words';
import { toneOf } from './approvals/tone';
import { stageOf } from './invitations/stages';

export const KINDS = { invitation: 'Invitation', proposal: 'Proposal', campaign: 'Campaign' };
export const TURNS: Record<Invitation['turn'], string> = { ours: 'Ours', theirs: 'Theirs', nobody: '' };

/** Anything that is under way between people. */
export interface Item {
  id: string;
  kind: keyof typeof KINDS;
  party: NamedDid;
  title: string;
  state: Wording;
  turn: Invitation['turn'];
  started: string;
  proposal?: ProposalSummary;
}

function ofInvitation(invitation: Invitation): Item {
  const { id, did, name, role, scope, turn, created } = invitation;
  const title = [ROLE_NAMES[role], ...typesOf(scope)].join(', ');
  return { id, kind: 'invitation', party: { did, name }, title, state: stageOf(invitation), turn, started: created };
}

function ofProposal(proposal: ProposalSummary): Item {
  const { digest, proposer, title, state, madeHere, lacking, createdAt } = proposal;
  const waitsForOthers = madeHere ? lacking > 0 : lacking === 0;
  return {
    id: digest,
    kind: 'proposal',
    party: proposer,
    title,
    state: { word: proposalStateText(proposal), tone: toneOf(proposal) },
    turn: state !== 'open' ? 'nobody' : waitsForOthers ? 'theirs' : 'ours',
    started: createdAt,
    proposal,
  };
}

function ofCampaign({ id, from, title, accepted, total, waiting, created }: Campaign): Item {
  const state: Wording = { word: `${accepted} of ${total} accepted`, tone: accepted === total ? 'good' : 'info' };
  return { id, kind: 'campaign', party: from, title, state, turn: waiting > 0 ? 'theirs' : 'nobody', started: created };
}

/** What waits for us comes first, then what waits for others. Within each, the newest. */
export function itemsOf(invitations: Invitation[], proposals: ProposalSummary[], campaigns: Campaign[]): Item[] {
  const rank = ({ turn }: Item): number => Object.keys(TURNS).indexOf(turn);
  return [...proposals.map(ofProposal), ...campaigns.map(ofCampaign), ...invitations.map(ofInvitation)].sort(
    (a, b) => rank(a) - rank(b) || b.started.localeCompare(a.started),
  );
}
