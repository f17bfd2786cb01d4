import { z } from 'zod';
import { ACT_NAMES, PERMITS, type ProposalReading, type ProposalSummary, type Team } from '../approvals';
import type { Review } from '../review';
import { DAY_MS } from '../time';
import { IdentityName, PartyInput } from './identities';
import { FileHandle, NoInput, operation, Reason } from './operation';

export const MAX_MEMBERS = 50;

const WEEK_SECONDS = (7 * DAY_MS) / 1000;

/** A proposal's file, or the start of the id of one that this workspace has seen. */
const source = z.union([FileHandle, z.string().trim().min(1).max(64)]);

const Change = z.union([
  z.strictObject({ change: z.enum(['add', 'remove']), person: PartyInput }),
  z.strictObject({
    change: z.literal('require'),
    count: z.int().min(0).max(MAX_MEMBERS),
    act: z.enum(ACT_NAMES).optional(),
  }),
]);

export const approvalsApi = {
  /** The teams whose identities this network has. */
  'approvals.teams': operation('read', NoInput).returns<Team[]>(),
  'approvals.changeTeam': operation('read', { as: IdentityName, change: Change }).returns<Review>(),
  /** A backup holds every identity's keys, so it names none. */
  'approvals.permit': operation('read', { permit: z.enum(PERMITS), as: IdentityName.optional() }).returns<Review>(),
  /** Turns an open review into a proposal, which its proposer approves. */
  'approvals.propose': operation('sign', {
    reviewId: z.uuid(),
    by: IdentityName,
    seconds: z
      .int()
      .min(1)
      .max(13 * WEEK_SECONDS)
      .default(WEEK_SECONDS),
  }).returns<ProposalSummary>(),
  'approvals.list': operation('read', NoInput).returns<ProposalSummary[]>(),
  /** Keeps the approvals that a file brings. It reads no registry. */
  'approvals.take': operation('write', { source }).returns<ProposalSummary>(),
  'approvals.read': operation('read', { source }).returns<ProposalReading>(),
  /** `digest` is that of the proposal that the person was shown. */
  'approvals.approve': operation('sign', { digest: z.hash('sha256'), as: IdentityName }).returns<ProposalSummary>(),
  /** By its proposer, this withdraws it. */
  'approvals.reject': operation('sign', { source, as: IdentityName, reason: Reason }).returns<ProposalSummary>(),
  'approvals.export': operation('read', { source }).returns<FileHandle>(),
  /** Opens the review that `jobs.approve` then runs. */
  'approvals.execute': operation('write', { source }).returns<Review>(),
};
