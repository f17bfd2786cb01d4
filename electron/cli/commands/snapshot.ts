import { Option } from 'commander';
import { exportSnapshot } from '@app/audit/snapshots/export-snapshot';
import { LEDGER_CHECK_WORDS } from '@shared/register';
import { anchorFile } from '../evidence/anchor';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { snapshotLines } from '../registry-lines';
import { runReview } from '../review';
import { openSnapshotFile, syncedContext } from '../view-options';

async function checkAgainstLedger(cli: Invocation, file: string): Promise<void> {
  cli.judges = true;
  await cli.context();
  const snapshot = await openSnapshotFile(cli, file);
  const { result, differences, caveats } = await cli.call('audit.checkAgainstLedger', { id: snapshot.id });
  for (const found of differences) {
    const { difference, kind, did, item, message, transaction } = found;
    const what = [kind, did, item].filter(Boolean).join(' ');
    cli.out.result(found, [
      `${difference.padEnd(8)} ${what}`,
      `         ${message}${transaction ? ` Transaction ${transaction}` : ''}`,
    ]);
    await cli.out.drained();
  }
  cli.out.result({ file, ...snapshot, result, caveats }, [
    ...snapshotLines(snapshot),
    LEDGER_CHECK_WORDS[result],
    ...caveats,
  ]);
  if (result !== 'agrees') cli.record(result === 'contradicted' ? 'refused' : 'unavailable');
}

export const define: DefineCommand = (command, cli) => {
  command.description('write the mirror to one file, or check such a file');

  subcommand(command, 'export <file>', 'write the mirror, with its history, to one compressed file')
    .option('--as <name>', 'sign it as this identity')
    .option('--anchor <name>', 'then anchor it on the ledger as this identity')
    .action(async (file: string, { as, anchor }: { as?: string; anchor?: string }) => {
      if (cli.options.propose && as !== undefined)
        await runReview(cli, await cli.call('approvals.permit', { permit: 'snapshot', as }));
      if (anchor !== undefined) await cli.call('identities.get', { name: anchor });
      const context = await syncedContext(cli);
      if (as !== undefined)
        await cli.confirm(`${as} signs a snapshot of ${context.network.name}, vouching for what it holds.`);
      const snapshot = await exportSnapshot(context, { file, as }, cli.task);
      if (anchor !== undefined) snapshot.anchor = await anchorFile(cli, 'snapshot', file, anchor);
      cli.out.result({ file, ...snapshot }, snapshotLines(snapshot));
    });

  subcommand(command, 'check <file>', 'check that a snapshot is whole, and show who signed and anchored it')
    .option('--offline', 'look for its anchor in the mirror only')
    .addOption(
      new Option('--against-ledger', 'sync, and name what it left out, added or redated; exits 1 for those').conflicts(
        'offline',
      ),
    )
    .action(
      async (file: string, { offline = false, againstLedger }: { offline?: boolean; againstLedger?: boolean }) => {
        if (againstLedger) return checkAgainstLedger(cli, file);
        await cli.context({ offline });
        const opened = await openSnapshotFile(cli, file);
        const found = opened.anchor
          ? undefined
          : await cli.call('timestamps.snapshotAnchor', { snapshot: opened.id, offline });
        const snapshot = { ...opened, anchor: found?.status === 'timestamped' ? found.timestamp : opened.anchor };
        const lacking = found?.status === 'absent' ? 'It is not anchored.' : `No anchor is known. ${found?.message}`;
        cli.out.result({ file, ...snapshot }, [...snapshotLines(snapshot), ...(snapshot.anchor ? [] : [lacking])]);
      },
    );
};
