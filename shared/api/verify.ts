import { z } from 'zod';
import type { ErrorBody } from '../errors/index';
import { PolicySchema } from '../policy-schema';
import type { Page } from '../registry';
import type { Report, TokenContent, TokenFormat, Verdict } from '../report';
import { FileHandle, operation, Paging } from './operation';
import { viewFields } from './registry';

export interface DecodedToken {
  source: string;
  /** Nothing in it has been checked. Absent if the token cannot be decoded. */
  content?: TokenContent;
}

export interface Decoded {
  tokens: DecodedToken[];
  /** One line on what else there was. */
  ignored?: string;
  /** Parts that could not be read, and may hold a token. */
  problems: ErrorBody[];
}

export interface BatchSummary {
  id: string;
  total: number;
  counts: Record<Verdict, number>;
  /** Files that gave no token, and why. */
  unreadable: { name: string; message: string }[];
  /** One line for each file that held more than tokens. */
  ignored?: string[];
}

export interface BatchRow {
  /** The token's place in the input, from 0. */
  index: number;
  source: string;
  verdict: Verdict;
  format: TokenFormat;
  issuer: string | null;
  /** The issuer of its first credential, if it is a presentation. */
  from: string | null;
  types: string;
  code: string | null;
  cause: string | null;
  actor: string | null;
  nextStep: string | null;
  summary: string;
}

/** A mail, a trace, a PDF or a picture is given as `file`, in place of the text. */
const subject = { text: z.string().max(16_000_000), file: FileHandle.optional() };

const Stated = z.string().min(1).max(16_384).optional();

/** More of the verifier's own request, for an mdoc or an encrypted response. */
const wallet = z.strictObject({
  responseUri: Stated,
  origin: Stated,
  keyThumbprint: Stated,
  sessionTranscript: Stated,
  encryptionInfo: Stated,
  decryptKey: FileHandle.optional(),
});

const judgement = {
  ...viewFields,
  /** `issued`: at the date that each token gives itself. */
  at: z.union([viewFields.at, z.literal('issued')]).optional(),
  audience: z.string().min(1).max(4096).optional(),
  nonce: z.string().min(1).max(4096).optional(),
  offline: z.boolean().optional(),
  policy: z.string().min(1).max(200).optional(),
  /** In PEM, besides the policy's own. */
  trustAnchors: PolicySchema.shape.trustAnchors,
  wallet: wallet.optional(),
  /** Outside hosts that the user agreed to contact, for this call only. */
  allowHosts: z.array(z.string().max(300)).max(100).optional(),
};

const selection = {
  batch: z.uuid(),
  verdict: z.enum(['valid', 'invalid', 'undetermined']).optional(),
  text: z.string().max(500).optional(),
};

export const verifyApi = {
  /** A file's text, or `null` if it holds so many tokens that it should go to `verify.batch`. A document has no text to show. */
  'verify.read': operation('read', { file: FileHandle }).returns<string | { isDocument: true } | null>(),
  'verify.decode': operation('read', subject).returns<Decoded>(),
  /** One report for each token in the text, with its decoded content. */
  'verify.check': operation('read', { ...subject, ...judgement }).returns<Report[]>(),
  /** Verifies the token at that position again, and gives it with the evidence that was read. */
  'verify.bundle': operation('read', { ...subject, position: z.int().min(0), ...judgement }).returns<FileHandle>(),
  /** The results are kept until the console closes, or a few newer batches have run. */
  'verify.batch': operation('read', {
    files: z.array(FileHandle).min(1).max(100_000),
    ...judgement,
  }).returns<BatchSummary>(),
  'verify.rows': operation('read', { ...selection, ...Paging }).returns<Page<BatchRow>>(),
  'verify.report': operation('read', { batch: z.uuid(), index: z.int().min(0) }).returns<Report>(),
  /** The selected rows as CSV. */
  'verify.export': operation('read', selection).returns<FileHandle>(),
};
