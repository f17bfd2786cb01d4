import type { NamedDid } from './chain';
import type { Review } from './review';
import { capitalised, plural } from './text';

/** The kinds of act that may have a rule of their own. */
export const ACTS = {
  issue: 'Issuing credentials',
  status: 'Revoking and suspending credentials',
  accredit: 'Accrediting and renewing',
  revoke: 'Revoking accreditations',
  present: 'Presenting credentials',
  timestamp: 'Timestamps and case files',
  snapshot: 'Signing snapshots',
} as const;

export type NamedAct = keyof typeof ACTS;
export const ACT_NAMES = Object.keys(ACTS) as NamedAct[];

/** `other` is whatever has no kind of its own: keys, the team, backups, proxies, and all that is added later. */
export type Act = NamedAct | 'other';

/** What is done outside a job, once an approved proposal has allowed it. */
export const PERMITS = ['backup', 'snapshot'] as const;
export type Permit = (typeof PERMITS)[number];

export type Member = { did: string; name: string; thumbprint: string };

export interface Team {
  did: string;
  name: string;
  /** The identity's keys, by thumbprint. The rule follows them to any other identity. */
  keys: string[];
  members: Member[];
  required: number;
  byAct: Partial<Record<NamedAct, number>>;
  revision: number;
  /** The job that made this revision. */
  changedBy?: string;
  /** Since when some act has needed approvals. */
  ruledSince?: string;
  /** Keys in use that were backed up or imported before then, by thumbprint. */
  copiedKeys?: string[];
  /** Set in a successor's workspace, until the handover file has brought the real team. */
  awaitsHandover?: true;
}

export type TeamChange =
  { change: 'add' | 'remove'; member: Member } | { change: 'require'; count: number; act?: NamedAct };

/** An act without a kind could get round any rule, so it needs as many as the strictest. */
export function requiredFor({ required, byAct }: Pick<Team, 'required' | 'byAct'>, act: Act): number {
  return act === 'other' ? Math.max(required, ...Object.values(byAct)) : (byAct[act] ?? required);
}

export const approvalsText = (count: number): string => (count === 0 ? 'No approval' : plural(count, 'approval'));

export function ruleRows(team: Team): [what: string, count: number][] {
  return [
    ...ACT_NAMES.map((act): [string, number] => [ACTS[act], requiredFor(team, act)]),
    ['Keys, backups, the team, and all else', requiredFor(team, 'other')],
  ];
}

export const LEDGER_CAVEAT =
  'The ledger knows nothing of this rule. Whoever has a copy of the keys, or can edit the data folder, can sign without it.';

export const copiedKeysText = ({ name, copiedKeys }: Team): string | undefined =>
  copiedKeys?.length
    ? `A backup or a key file from before the rule holds the keys of ${name}, and signs without it until they are replaced.`
    : undefined;

export interface Tally extends NamedDid {
  required: number;
  members: { did: string; name: string; approved: boolean }[];
}

/** `void` is what a restore leaves of a proposal that had not ended. */
export type ProposalState = 'open' | 'executed' | 'rejected' | 'withdrawn' | 'expired' | 'void';

export interface ProposalSummary {
  id: string;
  /** What approvals sign. It changes with anything in the proposal. */
  digest: string;
  /** The proposer's words. */
  title: string;
  proposer: NamedDid;
  createdAt: string;
  expiresAt: string;
  state: ProposalState;
  /** Only the workspace that made a proposal can execute it. */
  madeHere: boolean;
  tallies: Tally[];
  lacking: number;
  rejection?: { by: NamedDid; reason?: string };
}

export interface ProposalReading {
  proposal: ProposalSummary;
  /** From the steps and this workspace's own reading of the registry. Absent once the proposal has ended. */
  review?: Review;
  /** What is no longer as it was when the proposal was made. */
  stale?: string;
}

export function proposalStateText({ state, lacking, rejection }: ProposalSummary): string {
  if (state === 'open') return lacking > 0 ? `Needs ${plural(lacking, 'more approval')}` : 'Ready to execute';
  if (state === 'rejected' && rejection) return `Rejected by ${rejection.by.name ?? rejection.by.did}`;
  return state === 'void' ? 'Void since a restore' : capitalised(state);
}
