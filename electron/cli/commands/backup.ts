import { existsSync } from 'node:fs';
import { assertWritable } from '@app/workspace/files/user-files';
import type { BackupSummary } from '@shared/api/backup';
import { plural } from '@shared/text';
import { fileInput, saveFile } from '../inputs';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { runReview } from '../review';
import { passphraseFor } from '../secrets';

const PASSPHRASE = { variable: 'TRUSTDESK_BACKUP_PASSPHRASE', what: 'the backup' };

const contentsOf = ({ identities, keys, networks }: BackupSummary): string =>
  `${plural(identities, 'identity', 'identities')} and ${plural(keys, 'key')}, on ${networks.join(', ') || 'no network'}`;

async function opening(cli: Invocation, file: string) {
  return { file: await fileInput(cli, file, { offline: true }), passphrase: await passphraseFor(PASSPHRASE) };
}

export const define: DefineCommand = (command, cli) => {
  command.description('back up the whole workspace with its private keys, and restore it');

  subcommand(
    command,
    'create <file>',
    `write an encrypted backup; the passphrase is asked for, or read from ${PASSPHRASE.variable}`,
  ).action(async (file: string) => {
    if (cli.options.propose) await runReview(cli, await cli.call('approvals.permit', { permit: 'backup' }));
    assertWritable(file);
    // It may be the only copy of another workspace's keys.
    if (existsSync(file)) await cli.confirm(`${file} exists.`, 'Replace it?');

    const passphrase = await passphraseFor({ ...PASSPHRASE, isNew: true });
    const { file: made, ...summary } = await cli.callOffline('backup.create', { passphrase });
    await saveFile(cli, made, file);
    await cli.call('backup.saved', { file: made });
    cli.out.result({ ...summary, file }, `Wrote ${file}: ${contentsOf(summary)}.`);
    cli.out.note([
      ...summary.onTokens,
      ...summary.notes,
      'Keep it away from this computer. Without its passphrase, nobody can open it.',
    ]);
    if (summary.notes.length > 0) cli.record('refused');
  });

  subcommand(command, 'check <file>', 'decrypt a backup to see that it is whole; nothing is changed').action(
    async (file: string) => {
      const summary = await cli.call('backup.check', await opening(cli, file));
      cli.out.result(summary, [
        `${file} is whole. Made ${summary.createdAt}: ${contentsOf(summary)}.`,
        ...summary.onTokens,
        ...summary.notes,
      ]);
    },
  );

  subcommand(
    command,
    'restore <file>',
    'restore into a workspace without identities of its own; into any other, put back lost keys',
  )
    .option('--replace', 'set the present workspace aside, whatever it holds')
    .action(async (file: string, { replace = false }: { replace?: boolean }) => {
      if (replace) await cli.confirm('The present workspace will be moved into the folder set-aside.', 'Go on?');
      const summary = await cli.call('backup.restore', { ...(await opening(cli, file)), replace });
      const done =
        summary.restored === 'keys'
          ? `Put back ${plural(summary.keys, 'lost key')}. The rest of the workspace was left as it is.`
          : `Restored the workspace of ${summary.createdAt}: ${contentsOf(summary)}.`;
      cli.out.result(summary, [done, ...summary.onTokens, ...summary.notes]);
      if (summary.setAside) cli.out.note(`What was here before is in ${summary.setAside}.`);
    });

  subcommand(command, 'status', 'say whether any key is in no backup').action(async () => {
    const status = await cli.callOffline('backup.status', {});
    const last = status.lastBackupAt ? `The last backup was made ${status.lastBackupAt}.` : 'No backup has been made.';
    cli.out.result(
      status,
      status.keysAtRisk > 0 ? `${last} ${plural(status.keysAtRisk, 'key is', 'keys are')} in none.` : last,
    );
    if (status.keysOnTokens)
      cli.out.note(
        `${plural(status.keysOnTokens, 'key is on a token', 'keys are on tokens')}, which no backup can hold.`,
      );
    if (status.keysAtRisk > 0) cli.record('refused');
  });
};
