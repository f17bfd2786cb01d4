import { z } from 'zod';
import type { FormField, Issuable, JudgedCredential, RowProblem, StatusList } from '../credentials';
import type { Page } from '../registry';
import type { Json, Review } from '../review';
import { IdentityName, PartyInput } from './identities';
import { DateText, FileHandle, operation, Paging, Reason } from './operation';

export const MAX_CLAIMS_BYTES = 256 * 1024;
const MAX_PRESENTATION_SECONDS = 366 * 24 * 3600;

const CredentialId = z.string().trim().min(1).max(200);
const ListId = z.string().trim().min(1).max(64);

const kind = {
  as: IdentityName,
  types: z.array(z.string().trim().min(1).max(200)).min(1).max(20),
  /** Needed only where the accreditation leaves a choice. */
  schema: z.string().trim().min(1).max(2048).optional(),
};

const terms = {
  ...kind,
  validFrom: DateText.optional(),
  /** A day alone means the end of that day, in UTC. */
  expires: DateText.optional(),
  status: z.enum(['auto', 'both', 'revocation', 'none']).default('auto'),
};

export const claimFields = {
  /** JSON or YAML, as text or in a file. */
  claims: z.union([z.string().max(MAX_CLAIMS_BYTES), FileHandle]).optional(),
  /** Values as they were typed, by field name. They are laid over `claims`. */
  fields: z
    .array(z.tuple([z.string().max(500), z.string().max(MAX_CLAIMS_BYTES)]))
    .max(500)
    .default([]),
};

const filter = {
  as: IdentityName.optional(),
  search: z.string().max(2048).optional(),
  state: z.enum(['active', 'suspended', 'revoked', 'expired']).optional(),
  batch: z.uuid().optional(),
};

/** Once the review's job is done, the register holds its credentials under `batch`. */
export interface IssueProposal {
  review: Review;
  batch: string;
}

export interface SignedToken {
  token: string;
  file: FileHandle;
}

export const credentialsApi = {
  'credentials.issuable': operation('read', { as: IdentityName }).returns<Issuable>(),
  'credentials.form': operation('read', kind).returns<FormField[]>(),
  /** A CSV file with the columns that `credentials.issueBulk` reads. */
  'credentials.template': operation('read', kind).returns<FileHandle>(),
  'credentials.issue': operation('read', {
    ...terms,
    to: PartyInput,
    ...claimFields,
  }).returns<IssueProposal>(),
  /** While any row has a problem, there is nothing to approve. */
  'credentials.issueBulk': operation('read', { ...terms, file: FileHandle }).returns<
    IssueProposal | { problems: RowProblem[] }
  >(),
  'credentials.list': operation('read', { ...filter, ...Paging }).returns<Page<JudgedCredential>>(),
  'credentials.get': operation('read', { id: CredentialId }).returns<
    SignedToken & { credential: JudgedCredential; claims: Json }
  >(),
  /** `csv` is the register; `jwt` is one token a line. */
  'credentials.export': operation('read', { ...filter, format: z.enum(['csv', 'jwt']) }).returns<FileHandle>(),
  /** There is no review if they all have that state already. */
  'credentials.changeStatus': operation('read', {
    ids: z.array(CredentialId).min(1).max(10_000),
    change: z.enum(['revoke', 'suspend', 'resume']),
    reason: Reason,
  }).returns<Review | null>(),
  'credentials.present': operation('read', {
    as: IdentityName,
    /** Pasted text or files, each with one credential or more. */
    credentials: z
      .array(z.union([z.string().max(4_000_000), FileHandle]))
      .min(1)
      .max(100),
    audience: z.string().trim().min(1).max(2048),
    nonce: z.string().min(1).max(2048).optional(),
    seconds: z.int().min(1).max(MAX_PRESENTATION_SECONDS).default(3600),
  }).returns<Review>(),
  /** What the job of `credentials.present` signed. */
  'credentials.presentation': operation('read', { jobId: z.uuid() }).returns<
    SignedToken & { audience: string; nonce?: string }
  >(),
  'credentials.statusLists': operation('read', { as: IdentityName.optional() }).returns<StatusList[]>(),
  /** Without `prefix`, the sandbox hosts it. With `ifNone`, there is no review if a list is hosted there already, and the host must answer. */
  'credentials.createList': operation('read', {
    as: IdentityName,
    prefix: z.string().trim().max(2048).optional(),
    ifNone: z.boolean().default(false),
  }).returns<Review | null>(),
  /** Only one that no proxy leads to and no credential names. */
  'credentials.removeList': operation('write', { id: ListId }).returns<null>(),
  /** With `hostLost`, it is signed even though the published copy cannot be read. */
  'credentials.signList': operation('read', { id: ListId, hostLost: z.boolean().default(false) }).returns<Review>(),
  /** Fetches it as a verifier would, and compares. */
  'credentials.checkList': operation('write', { id: ListId }).returns<StatusList>(),
  'credentials.listFiles': operation('read', { id: ListId }).returns<FileHandle[]>(),
};
