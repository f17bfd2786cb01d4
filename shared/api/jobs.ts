import { z } from 'zod';
import type { ErrorBody } from '../errors/index';
import type { Fee } from '../fee';
import type { Page } from '../registry';
import type { Actor, DecodedCall, Json, PinRequest, ReviewStep } from '../review';
import { FileHandle, NoInput, operation, Paging } from './operation';

/** A transaction goes planned → signed → sent → mined → visible; any other step goes planned → done. */
export type Stage = 'planned' | 'signed' | 'sent' | 'mined' | 'visible' | 'reverted' | 'dropped' | 'done';

/**
 * `interrupted`: its process died, and it resumes by itself. `waiting`: a pin needs the user's confirmation.
 * `stopped`: it failed or was cancelled, and goes on only when retried.
 */
export type JobState = 'running' | 'interrupted' | 'waiting' | 'stopped' | 'done' | 'abandoned';

export interface Job {
  id: string;
  title: string;
  summary: string;
  reason?: string;
  state: JobState;
  signers: Actor[];
  createdAt: string;
  updatedAt: string;
  stepCount: number;
  stepsDone: number;
  /** The stage of the first unfinished step, else of the last step. */
  stage: Stage;
  /** Set for a finished job with mined transactions whose effect the registry did not show in time. */
  warning?: string;
  error?: ErrorBody;
  pin?: PinRequest;
  /** What the use case wants its caller to know, such as an attribute id. */
  result?: Json;
}

/** As much of a transaction as is known. */
interface TransactionFacts {
  hash?: string;
  from?: string;
  nonce?: number;
  block?: number;
  call?: DecodedCall;
  revert?: Revert;
}

export interface JobStep extends ReviewStep, TransactionFacts {
  position: number;
  stage: Stage;
  updatedAt: string;
}

export interface Revert {
  /** As the contract put it. */
  reason: string;
  explanation: string;
}

export interface TransactionReport extends TransactionFacts {
  hash: string;
  status: 'unknown' | 'pending' | 'mined' | 'reverted';
  to?: string;
  /** The block's. */
  time?: string;
  /** The DID that listed the sender's key, where the mirror or this workspace knows exactly one. */
  senderDid?: string;
  /** Set when this workspace signed it. */
  job?: { id: string; title: string };
}

/** What pasted calldata, a signed or unsigned transaction, a receipt or a revert reason says. */
export interface Decoded extends TransactionFacts {
  kind: 'calldata' | 'unsigned-transaction' | 'signed-transaction' | 'receipt' | 'revert';
  status?: 'mined' | 'reverted';
  to?: string;
  chainId?: number;
  notes: string[];
}

const text = z.string();
export const JournalEntry = z.strictObject({
  sequence: z.int(),
  at: text,
  /** Such as `transaction`, `credential`, `presentation`, `status-list`, `access-request`, `snapshot`. */
  kind: text,
  signer: text,
  signerName: text,
  keyId: text,
  /** The account of the operating system that ran Trustdesk. */
  operator: text,
  what: text,
  why: text,
  /** A transaction's hash, or the SHA-256 of what was signed. Never a token, since some are secrets, except an approval. */
  digest: text,
  jobId: text,
  previous: text,
  hash: text,
});
export type JournalEntry = z.infer<typeof JournalEntry>;

export interface JournalCheck {
  intact: boolean;
  entries: number;
  /** The hash of its first entry. */
  first?: string;
  head?: { sequence: number; hash: string };
  faults: string[];
  /** Heads that were timestamped on the ledger, and whether the journal still holds them. */
  anchors: { sequence: number; hash: string; at: string; by: string; holds: boolean }[];
  /** The ledger did not answer, so there may be anchors that were not checked. */
  unconfirmed: boolean;
  notes: string[];
}

export interface Activity {
  at: string;
  job?: Job;
  entry?: JournalEntry;
}

const JobId = z.string().min(4).max(64);
/** `until` leaves out what came later, so that a list on screen stays still. */
const filter = { search: z.string().max(500).optional(), until: z.iso.datetime().optional() };

const jobFilter = { unfinished: z.boolean().default(false), ...filter, ...Paging };

export const jobsApi = {
  /** Signs and runs a review. It answers with a job that is `done` or `waiting`, and throws if the job stops. */
  'jobs.approve': operation('sign', { reviewId: z.uuid(), reason: z.string().max(2000).optional() }).returns<Job>(),
  /** What a review will cost, or null where nothing can. Approval accepts no price that this has not given. */
  'jobs.fee': operation('read', { reviewId: z.uuid() }).returns<Fee | null>(),
  'jobs.discard': operation('read', { reviewId: z.uuid() }).returns<null>(),
  'jobs.reviewSteps': operation('read', { reviewId: z.uuid(), ...Paging }).returns<Page<ReviewStep>>(),
  /** Pins what a `waiting` job's `pin` shows, and goes on like `jobs.approve`. */
  'jobs.confirmPin': operation('sign', { jobId: JobId, chainId: z.int(), contract: z.string().max(42) }).returns<Job>(),
  'jobs.list': operation('read', jobFilter).returns<Page<Job>>(),
  /** The jobs, with each signature that was made outside one. Newest first. */
  'jobs.activity': operation('read', jobFilter).returns<Page<Activity>>(),
  'jobs.get': operation('read', { jobId: JobId, ...Paging }).returns<{ job: Job; steps: JobStep[] }>(),
  /** Finishes the interrupted jobs, and looks again at each transaction whose outcome is unknown. */
  'jobs.resume': operation('sign', NoInput).returns<Job[]>(),
  'jobs.retry': operation('sign', { jobId: JobId }).returns<Job>(),
  'jobs.abandon': operation('write', { jobId: JobId }).returns<Job>(),
  'jobs.lookUp': operation('read', { hash: z.string().max(200) }).returns<TransactionReport>(),
  'jobs.decode': operation('read', { text: z.string().max(4_000_000) }).returns<Decoded>(),
  'jobs.journal': operation('read', { ...filter, ...Paging }).returns<Page<JournalEntry>>(),
  /** Checks an export, else this workspace's journal. `head` is an entry's hash that was noted earlier. */
  'jobs.checkJournal': operation('read', {
    file: FileHandle.optional(),
    head: z.string().max(200).optional(),
    /** Whose anchors count, besides this workspace's own for its own journal. */
    anchoredBy: z.array(z.string().max(2048)).max(100).default([]),
    offline: z.boolean().default(false),
  }).returns<JournalCheck>(),
  'jobs.exportJournal': operation('read', { format: z.enum(['jsonl', 'csv']) }).returns<FileHandle>(),
};
