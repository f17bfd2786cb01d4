import { existsSync } from 'node:fs';
import { assertWritable } from '@app/workspace/files/user-files';
import { asOption } from '../chain/options';
import { addTakeOverOptions, takeOver, type TakeOverOptions } from '../handover';
import { fileInput, saveFile, tokenOption, tokenUri } from '../inputs';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { signAndReport } from '../review';
import { passphraseFor } from '../secrets';

const PASSPHRASE = { variable: 'TRUSTDESK_RECOVERY_PASSPHRASE', what: 'the recovery key' };

const opening = async (cli: Invocation, file: string) => ({
  file: await fileInput(cli, file),
  passphrase: await passphraseFor(PASSPHRASE),
});

export const define: DefineCommand = (command, cli) => {
  command.description('keep a control key offline, and go on with it when a laptop or a token is lost');

  subcommand(
    command,
    'create',
    `write a recovery key and add it to the DID; its passphrase is asked for, or in ${PASSPHRASE.variable}`,
  )
    .addOption(asOption())
    .requiredOption('--out <file>', 'best on a removable drive; a recovery key that is there is added, not replaced')
    .action(async ({ as, out }: { as: string; out: string }) => {
      const plan = async () => {
        const isNew = !existsSync(out);
        if (isNew) assertWritable(out);
        const passphrase = await passphraseFor({ ...PASSPHRASE, isNew });
        if (isNew) await saveFile(cli, await cli.call('handover.makeRecoveryKey', { as, passphrase }), out);
        return cli.call('handover.addRecoveryKey', { as, passphrase, file: await fileInput(cli, out) });
      };
      await signAndReport(cli, plan, { done: () => 'Added the recovery key. Keep its file away from this computer.' });
    });

  subcommand(
    command,
    'check <file>',
    'open a recovery key, and ask the registry whether it controls its DID; nothing is stored',
  ).action(async (file: string) => {
    const key = await cli.call('handover.checkRecoveryKey', await opening(cli, file));
    cli.out.result(
      key,
      `The key ${key.fingerprint} ${key.controls ? 'controls' : 'does NOT control'} ${key.name} (${key.did}).`,
    );
    if (!key.controls) cli.record('refused');
  });

  addTakeOverOptions(command.command('use <file>'))
    .description('give the DID new keys here, and end all others, the recovery key too; restore a backup first')
    .option('--name <name>', 'what to call it, if it is not in this workspace (default: its former name)')
    .addOption(tokenOption('the new keys'))
    .action((file: string, options: TakeOverOptions & { name?: string; pkcs11?: string }) =>
      takeOver(cli, async () => {
        const opened = await opening(cli, file);
        await cli.confirm('The recovery key is stored here, and keys that cannot be had are retired.', 'Go on?');
        return cli.call('handover.recover', { ...options, ...opened, pkcs11: await tokenUri(cli, options.pkcs11) });
      }),
    );
};
