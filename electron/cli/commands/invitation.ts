import { assertWritable } from '@app/workspace/files/user-files';
import { describeTerms, nameOf } from '@shared/chain-words';
import { handOver } from '../chain/hand-over';
import { outOption } from '../chain/options';
import { subcommand, type DefineCommand } from '../invocation';
import { signAndReport } from '../review';

const ALL = 1_000_000;

export const define: DefineCommand = (command, cli) => {
  command.description('follow, export and withdraw the invitations that this workspace made');

  subcommand(command, 'list', 'show how far each has come, and whose turn it is')
    .option('--as <name>', 'only those of this accreditor')
    .option('--all', 'also those that wait for nobody')
    .action(async ({ as, all }: { as?: string; all?: boolean }) => {
      const { items, offline } = await cli.call('chain.invitations', { as, limit: ALL });
      const shown = items.filter(({ turn }) => all || turn !== 'nobody');
      cli.out.table(shown, (item) => [item.id.slice(0, 8), nameOf(item), describeTerms(item), item.stage, item.next]);
      if (shown.length === 0) cli.out.text(all ? 'There are none.' : 'No invitation waits for anyone.');
      if (offline) cli.noteUnavailable();
    });

  subcommand(command, 'export <id>', 'write an invitation again')
    .addOption(outOption())
    .action(async (id: string, { out }: { out?: string }) => {
      if (out) assertWritable(out);
      await handOver(cli, id, out);
    });

  subcommand(command, 'withdraw <id>', 'revoke the attribute that an invitation reserved').action((id: string) =>
    signAndReport(cli, () => cli.call('chain.withdraw', { id }), { done: () => 'Withdrawn.' }),
  );

  subcommand(
    command,
    'confirm <id> <fingerprint...>',
    'check the fingerprints that the organisation reads out against the keys of its DID',
  ).action(async (id: string, groups: string[]) => {
    const invitation = await cli.call('chain.confirmKey', { id, fingerprint: groups.join(' ') });
    cli.out.result(invitation, `Confirmed: the DID of ${nameOf(invitation)} has only keys of its own.`);
  });
};
