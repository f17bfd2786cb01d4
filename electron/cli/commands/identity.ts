import { Option } from 'commander';
import { fileExchange } from '@app/workspace/files/exchange';
import { writeUserFile } from '@app/workspace/files/user-files';
import type { Identity, KeyAlgorithm } from '@shared/identity';
import { didArgument, tokenOption, tokenUri } from '../inputs';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { table } from '../output';

interface KeyOptions {
  method: Identity['method'];
  algorithm?: KeyAlgorithm;
}

const methodOption = (help: string): Option =>
  new Option('--method <method>', help).choices(['ebsi', 'key']).default('ebsi');
const algorithmOption = (help: string): Option =>
  new Option('--algorithm <name>', help).choices(['ES256', 'ES256K', 'EdDSA']);

function show(cli: Invocation, identity: Identity): void {
  const rows = identity.keys.map((key) => [`  ${key.role}`, key.algorithm, key.state, key.storage, key.fingerprint]);
  cli.out.result(identity, [`${identity.name}  ${identity.did}`, ...table(rows)]);
  if (identity.keys.some(({ storage }) => storage === 'unprotected')) {
    cli.out.note(
      'With no keychain and no open vault, these keys are stored unprotected. They are for the sandbox only.',
    );
  }
}

export const define: DefineCommand = (command, cli) => {
  command.description('create, import and show the identities whose keys this workspace holds');

  subcommand(command, 'create <name>', 'make a DID and its keys; nothing is sent to the network')
    .addOption(methodOption('did:ebsi for an organisation, did:key for a person'))
    .addOption(algorithmOption('of the key that signs credentials (default: ES256)'))
    .addOption(tokenOption('its keys'))
    .action(async (name: string, options: KeyOptions & { pkcs11?: string }) =>
      show(cli, await cli.call('identities.create', { name, ...options, pkcs11: await tokenUri(cli, options.pkcs11) })),
    );

  subcommand(command, 'export <name>', 'print the public card by which an organisation introduces itself')
    .option('--out <file>', 'write it to a file')
    .action(async (name: string, { out }: { out?: string }) => {
      const { card, fingerprint } = await cli.call('identities.card', { name });
      const text = JSON.stringify(card, null, 2);
      if (out) await writeUserFile(out, `${text}\n`, { secret: false });
      cli.out.result(card, out ? `Wrote the card of ${card.name} to ${out}.` : text.split('\n'));
      cli.out.note(`The card's fingerprint is ${fingerprint}.`);
    });

  subcommand(
    command,
    'import <name> <file>',
    "take in private keys: hex, JWK, PEM, an Ethereum keystore or EBSI's wallet JSON (- for standard input); or a pkcs11: URI",
  )
    .option('--did <did>', 'the DID that they belong to, if neither the file nor the registry says')
    .addOption(methodOption('of the DID that is made for keys which have none'))
    .addOption(algorithmOption('of a key in hex (default: whichever the DID lists)'))
    .action(async (name: string, file: string, options: KeyOptions & { did?: string }) => {
      // Not named by its path: that may be a key, typed where the file belongs.
      const source = /^pkcs11:/i.test(file)
        ? await tokenUri(cli, file)
        : fileExchange(await cli.context()).admit(file, 'The key file');
      const did = options.did && (await didArgument(await cli.context(), options.did));
      const { identity, notes } = await cli.call('identities.import', { name, source, ...options, did });
      show(cli, identity);
      cli.out.note(notes);
    });

  subcommand(command, 'list', 'list the identities on the selected network').action(async () => {
    const identities = await cli.call('identities.list', {});
    cli.out.table(identities, ({ name, origin, did }) => [name, origin, did]);
    if (identities.length === 0) cli.out.text('There are none. Make one with `trustdesk identity create NAME`.');
  });

  subcommand(command, 'show <name>', "show an identity's keys: purpose, state, storage and fingerprint").action(
    async (name: string) => show(cli, await cli.call('identities.get', { name })),
  );

  subcommand(command, 'rename <name> <new-name>', 'change the local name; the DID and the keys stay').action(
    async (name: string, to: string) => show(cli, await cli.call('identities.rename', { name, to })),
  );
};
