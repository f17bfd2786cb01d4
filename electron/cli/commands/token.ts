import type { TokenView } from '@shared/tokens';
import { tokenUri } from '../inputs';
import { subcommand, type DefineCommand } from '../invocation';

const PINS: Record<TokenView['pin'], string> = {
  fine: '',
  mistyped: 'last PIN was wrong',
  'last-try': 'one try left',
  locked: 'PIN locked',
};

export const define: DefineCommand = (command, cli) => {
  command.description('show the PKCS #11 tokens that are plugged in, and their keys');

  subcommand(
    command,
    'list',
    'list the tokens of OpenSC, SoftHSM, TRUSTDESK_PKCS11_MODULE and the libraries in use',
  ).action(async () => {
    const { tokens, problems } = await cli.call('tokens.list', {});
    cli.out.table(tokens, ({ label, model, pin, uri }) => [label, model, PINS[pin], uri]);
    cli.out.note(problems);
    if (problems.length > 0) cli.record('unavailable');
    else if (tokens.length === 0) cli.out.text("None was found. Name the token's library in TRUSTDESK_PKCS11_MODULE.");
  });

  subcommand(command, 'keys <uri>', 'list the P-256 and secp256k1 keys on a token, each with its URI').action(
    async (uri: string) => {
      const keys = await cli.call('tokens.keys', { uri: await tokenUri(cli, uri) });
      cli.out.table(keys, (key) => [key.fingerprint, key.algorithm, key.usedBy ?? 'unused', key.uri]);
    },
  );
};
