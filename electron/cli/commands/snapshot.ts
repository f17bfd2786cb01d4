import type { DefineCommand } from '../invocation';
import { snapshotLines } from '../registry-lines';
import { openSnapshotFile, syncedContext } from '../view-options';

export const define: DefineCommand = (command, cli) => {
  command.description('write the mirror to one file, or check such a file');

  command
    .command('export <file>')
    .description('write the mirror, with its history, to one compressed file')
    .option('--as <name>', 'sign it as this identity')
    .action(async (file: string, { as }: { as?: string }) => {
      const { exportSnapshot } = await import('@app/registry/snapshots/export-snapshot');
      const context = await syncedContext(cli);
      if (as !== undefined)
        await cli.confirm(`${as} signs a snapshot of ${context.network.name}, vouching for what it holds.`);
      const snapshot = await exportSnapshot(context, { file, as }, cli.task);
      cli.out.result({ file, ...snapshot }, snapshotLines(snapshot));
    });

  command
    .command('check <file>')
    .description('check that a snapshot is whole, and show who signed it')
    .action(async (file: string) => {
      const snapshot = await openSnapshotFile(cli, file);
      cli.out.result({ file, ...snapshot }, snapshotLines(snapshot));
    });
};
