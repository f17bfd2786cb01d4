import { existsSync } from 'node:fs';
import path from 'node:path';
import { teamStore } from '@app/signing/teams/teams';
import { assertWritable } from '@app/workspace/files/user-files';
import { proposalStateText, type ProposalReading, type ProposalSummary } from '@shared/approvals';
import { nameAndDid } from '@shared/chain-words';
import type { Review } from '@shared/review';
import { fileInput, saveFile } from './inputs';
import { Finished, type Invocation } from './invocation';
import { indent } from './output';
import { reviewLines } from './review-lines';

export function proposalLines(proposal: ProposalSummary): string[] {
  const { id, title, proposer, expiresAt, tallies, rejection } = proposal;
  return [
    `Proposal ${id.slice(0, 8)} by ${nameAndDid(proposer)}, who calls it "${title}".`,
    `${proposalStateText(proposal)}.${rejection?.reason ? ` Reason: ${rejection.reason}` : ''} It lasts until ${expiresAt}.`,
    ...tallies.flatMap(({ required, members, ...team }) => [
      `The team of ${nameAndDid(team)} asks for ${required}:`,
      ...indent(members.map(({ name, approved }) => `${name}: ${approved ? 'approved' : 'has not approved'}`)),
    ]),
  ];
}

/** An approver is shown every step and every argument in full. */
export function readingLines({ proposal, review, stale }: ProposalReading): string[] {
  return [
    ...proposalLines(proposal),
    ...(review
      ? ['', 'By its steps, and by the registry as it is now:', ...reviewLines(review, null, { whole: true })]
      : []),
    ...(stale ? [`Stale: ${stale}`] : []),
  ];
}

/** An argument that is a proposal's file, or else the start of its id. */
export async function proposalSource(cli: Invocation, text: string) {
  const isId = /^[\da-f-]{1,64}$/i.test(text) && !existsSync(text);
  return isId ? text : fileInput(cli, text);
}

export async function saveProposal(
  cli: Invocation,
  proposal: ProposalSummary,
  file: string | undefined,
): Promise<void> {
  if (file) await saveFile(cli, await cli.call('approvals.export', { source: proposal.digest }), file);
  cli.out.result({ ...proposal, file }, [...proposalLines(proposal), ...(file ? [`Wrote ${file}.`] : [])]);
}

/** Ends the command: what would follow its job is left to `execute`. */
export async function proposeInstead(cli: Invocation, review: Review, file: string, by: string): Promise<never> {
  assertWritable(file);
  await cli.agree(reviewLines(review), `Propose it as ${by}?`);
  const proposal = await cli.call('approvals.propose', { reviewId: review.id, by, seconds: cli.options.validFor });
  const out: unknown = cli.command?.opts().out;
  if (typeof out === 'string') teamStore(await cli.context()).setOut(proposal.digest, path.resolve(out));
  await saveProposal(cli, proposal, file);
  cli.out.note(
    'Nothing is done yet. Colleagues run `trustdesk approve` on the file, and then you `trustdesk execute`.',
  );
  throw new Finished();
}
