import { findProposal } from '@app/governance/approvals/proposals';
import { assertWritable } from '@app/workspace/files/user-files';
import type { Job } from '@shared/api/jobs';
import { textOf, valueAt } from '@trust/json';
import { nonEmpty } from '../arguments';
import { handOver } from '../chain/hand-over';
import { exportRecords, printProof } from '../handover';
import type { DefineCommand, Invocation } from '../invocation';
import { proposalSource } from '../proposing';
import { finishInterruptedJobs, runReview } from '../review';
import { deliver } from './issue';
import { deliverPresentation } from './present';

const NEXT: Record<string, string | undefined> = {
  backup: 'Run `trustdesk backup create` within an hour.',
  snapshot: 'Run `trustdesk snapshot export` within an hour.',
  apply: 'Run `trustdesk apply --out` on the same file to write the invitations. It signs nothing more.',
};

async function handOverResult(cli: Invocation, job: Job, out: string | undefined): Promise<void> {
  const field = (name: string): string | undefined => textOf(valueAt(job.result, name));
  const [invitation, batch, audience] = [field('invitation'), field('batch'), field('audience')];
  if (invitation && field('operation') === 'invite') return handOver(cli, invitation, out);
  if (field('operation') === 'handover-grant') return exportRecords(cli, field('as') ?? '', out);
  if (field('operation') === 'handover') return printProof(cli, field('as') ?? '', out);
  if (batch) return deliver(cli, batch, out);
  if (audience) return deliverPresentation(cli, job, audience, out);
  cli.out.result(job, `Done: ${job.title}`);
  cli.out.note(NEXT[field('permit') ?? field('operation') ?? ''] ?? []);
}

export const define: DefineCommand = (command, cli) => {
  command
    .description('run a proposal that has its approvals, if its effect is still the same')
    .argument('<file...>', 'the proposal, or the copies that several approvers sent back')
    .option('--out <file>', 'for the file that it makes, such as an invitation (default: as it was proposed)', nonEmpty)
    .action(async (files: string[], options: { out?: string }) => {
      const digests = new Set<string>();
      for (const file of files)
        digests.add((await cli.call('approvals.take', { source: await proposalSource(cli, file) })).digest);
      const [source = '', another] = digests;
      if (another) command.error('These files are not copies of one proposal.');
      const out = options.out ?? (await findProposal(await cli.context(), source)).out ?? undefined;
      await finishInterruptedJobs(cli);
      const review = await cli.call('approvals.execute', { source });
      if (options.out) assertWritable(options.out);
      await handOverResult(cli, await runReview(cli, review), out);
    });
};
