import { assertWritable } from '@app/workspace/files/user-files';
import { asOption } from '../chain/options';
import type { DefineCommand } from '../invocation';
import { proposalSource, readingLines, saveProposal } from '../proposing';

export const define: DefineCommand = (command, cli) => {
  command
    .description('read a proposal against the registry, and add your approval to its file')
    .argument('<file>', 'the proposal')
    .addOption(asOption('your own did:key identity'))
    .action(async (file: string, { as }: { as: string }) => {
      const source = await proposalSource(cli, file);
      const target = typeof source === 'string' ? undefined : file;
      await cli.call('identities.get', { name: as });
      const reading = await cli.call('approvals.read', { source });
      if (target) assertWritable(target);
      if (reading.review && !reading.stale) await cli.confirm(readingLines(reading), `Approve it as ${as}?`);
      await saveProposal(cli, await cli.call('approvals.approve', { digest: reading.proposal.digest, as }), target);
    });
};
