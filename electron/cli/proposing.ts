import { existsSync } from 'node:fs';
import path from 'node:path';
import { teamStore } from '@app/signing/teams/teams';
import { assertWritable } from '@app/workspace/files/user-files';
import type { ProposalSummary } from '@shared/approvals';
import type { Review } from '@shared/review';
import { fileInput, saveFile } from './inputs';
import { Finished, type Invocation } from './invocation';
import { proposalLines } from './proposal-lines';
import { reviewLines } from './review-lines';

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
