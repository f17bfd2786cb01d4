import { proposalStateText, type ProposalSummary } from '@shared/approvals';
import { nameOf } from '@shared/chain-words';
import { asOption } from '../chain/options';
import { subcommand, type DefineCommand } from '../invocation';
import { proposalLines, proposalSource, readingLines, saveProposal } from '../proposing';
import { shortId } from '../review';

const PROPOSAL = 'its file, or the start of its id';

const proposalLine = (proposal: ProposalSummary): string =>
  `${shortId(proposal)}  ${proposal.title}, by ${nameOf(proposal.proposer)}. ${proposalStateText(proposal)}.`;

export const define: DefineCommand = (command, cli) => {
  command.description('look at proposals, reject one, or withdraw your own');

  subcommand(command, 'list', 'list the proposals that this workspace has made or seen, newest first').action(
    async () => {
      cli.out.list(await cli.call('approvals.list', {}), proposalLine, 'There is no proposal.');
    },
  );

  subcommand(command, 'show', 'show what a proposal would do, and keep the votes in its file; exits 1 if it is stale')
    .argument('<proposal>', PROPOSAL)
    .action(async (text: string) => {
      const reading = await cli.call('approvals.read', { source: await proposalSource(cli, text) });
      cli.out.result(reading, readingLines(reading));
      if (reading.stale) cli.record('refused');
    });

  subcommand(command, 'export', 'write a proposal with all the votes that this workspace has')
    .argument('<proposal>', PROPOSAL)
    .argument('<file>')
    .action(async (text: string, file: string) =>
      saveProposal(cli, await cli.call('approvals.take', { source: await proposalSource(cli, text) }), file),
    );

  command
    .command('reject')
    .alias('withdraw')
    .description('end a proposal for good; `withdraw` is the same, by its proposer')
    .argument('<proposal>', PROPOSAL)
    .addOption(asOption('your own did:key identity'))
    .option('--reason <text>', 'why')
    .action(async (text: string, { as, reason }: { as: string; reason?: string }) => {
      const source = await proposalSource(cli, text);
      await cli.confirm(proposalLines(await cli.call('approvals.take', { source })), `End it as ${as}?`);
      const proposal = await cli.call('approvals.reject', { source, as, reason });
      await saveProposal(cli, proposal, typeof source === 'string' ? undefined : text);
      if (!proposal.madeHere) cli.out.note("Send it back: it takes effect when the proposer's workspace has read it.");
    });
};
