import canonicalize from 'canonicalize';
import { z } from 'zod';
import { NetworkLabelShape } from '@app/signing/identities/cards';
import { votesOn } from '@app/signing/identities/votes';
import type { Context } from '@app/workspace/context';
import { readOwnFormat } from '@app/workspace/files/read-json';
import type { Step, Titled } from '@app/workspace/steps';
import { MAX_MEMBERS } from '@shared/api/approvals';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import { SERVICE_NAMES } from '@shared/network';
import { parseInput } from '@shared/parse';
import { sha256 } from '@trust/sha256';

const FORMAT = { format: 'trustdesk-proposal', version: 1 };
const MAX_BYTES = 64 * 1024 * 1024;

const text = z.string();
const Actor = z.object({ did: text, name: text });
const StepShape = z.discriminatedUnion('kind', [
  z.looseObject({
    kind: z.literal('transaction'),
    signer: Actor,
    call: z.looseObject({ service: z.enum(SERVICE_NAMES), method: text, args: z.looseObject({}) }),
  }),
  z.looseObject({ kind: z.literal('action'), action: text, signer: Actor.optional() }),
]);

const BodyShape = z.strictObject({
  id: z.uuid(),
  title: text,
  reason: text.optional(),
  proposer: text,
  createdAt: z.iso.datetime(),
  expiresAt: z.iso.datetime(),
  network: NetworkLabelShape.extend({ chainId: z.int().optional() }),
  contracts: z.partialRecord(z.enum(SERVICE_NAMES), text),
  /** For the approver's information. The workspace that executes counts by its own teams. */
  teams: z.array(
    Actor.extend({ required: z.int(), members: z.array(Actor.extend({ thumbprint: text })).max(MAX_MEMBERS) }),
  ),
  steps: z.array(StepShape).min(1),
  /** A digest of each thing in the registry that the effect depends on. */
  facts: z.record(text, text),
  /** What the proposer's register says of each credential that a step names, by its id. */
  credentials: z.record(text, text).optional(),
});

const FileShape = z.object({ proposal: BodyShape, votes: z.array(text).max(20 * MAX_MEMBERS) });

export type ProposalBody = Omit<z.infer<typeof BodyShape>, 'steps'> & { steps: Titled[] };

/** It holds the office's contacts and notes and signs nothing, so it stays in the proposer's workspace. */
export const isPrivate = (step: Step): boolean => step.kind === 'action' && step.action === 'directory.keep';

export const digestOf = (value: unknown): string => sha256(canonicalize(value) ?? '');

export const proposalText = (proposal: ProposalBody, votes: readonly string[]): string =>
  `${JSON.stringify({ ...FORMAT, proposal, votes }, null, 2)}\n`;

/** Gives a proposal only as its proposer signed it, and of its votes only those that were cast on it. */
export async function readProposalFile(context: Context, file: FileHandle) {
  const json = await readOwnFormat(context, file, {
    ...FORMAT,
    what: 'a proposal',
    maxBytes: MAX_BYTES,
    code: 'PROPOSAL_INVALID',
  });
  const parsed = parseInput(FileShape, json, file.name, 'PROPOSAL_INVALID');
  const body = json.proposal as ProposalBody;
  const digest = digestOf(body);
  const votes = await votesOn(digest, parsed.votes);
  if (!votes.some(({ decision, iss }) => decision === 'propose' && iss === body.proposer))
    throw new TrustdeskError('PROPOSAL_ALTERED', `${file.name} is not what its proposer signed.`);
  return { body, digest, votes };
}
