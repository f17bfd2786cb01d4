import { MAX_IDLE_MINUTES, type KeyStatus } from '@shared/api/identities';
import { wholeNumber } from '../arguments';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { table } from '../output';
import { passphraseFor } from '../secrets';

const PASSPHRASE = { variable: 'TRUSTDESK_PASSPHRASE', what: 'the vault' };
const PLACES = {
  keychain: 'the system keychain',
  vault: 'the vault',
  unprotected: 'an unprotected folder (on the sandbox only)',
  none: 'a vault, which has to be made first',
};

function show(cli: Invocation, status: KeyStatus): void {
  const { keychain, keychainProblem, vault, newKeysGoTo, idleMinutes } = status;
  cli.out.result(
    status,
    table([
      ['Keychain', keychainProblem ?? keychain],
      ['Vault', vault],
      ['New keys go to', PLACES[newKeysGoTo]],
      ['The console locks', idleMinutes > 0 ? `after ${idleMinutes} idle minutes` : 'only when told to'],
    ]),
  );
}

export const define: DefineCommand = (command, cli) => {
  command.description('see where private keys are kept, and manage the passphrase vault');

  subcommand(command, 'status', 'show the state of the keychain and the vault').action(async () =>
    show(cli, await cli.call('identities.status', {})),
  );

  subcommand(command, 'create', 'make the vault that holds keys where there is no keychain').action(async () => {
    const passphrase = await passphraseFor({ ...PASSPHRASE, isNew: true });
    show(cli, await cli.call('identities.createVault', { passphrase }));
  });

  subcommand(
    command,
    'passphrase',
    'change its passphrase; a script gives the new one in TRUSTDESK_NEW_PASSPHRASE',
  ).action(async () => {
    const current = await passphraseFor(PASSPHRASE);
    const next = await passphraseFor({
      variable: 'TRUSTDESK_NEW_PASSPHRASE',
      what: 'the vault from now on',
      isNew: true,
    });
    show(cli, await cli.call('identities.changePassphrase', { current, next }));
  });

  subcommand(command, 'idle', 'set after how many idle minutes the console locks the keys; 0 is never')
    .argument('<minutes>', 'at most a day', wholeNumber(0, MAX_IDLE_MINUTES))
    .action(async (minutes: number) => show(cli, await cli.call('identities.setIdle', { minutes })));
};
