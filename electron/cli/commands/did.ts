import { Argument, Option, type Command } from 'commander';
import type { KeyPlace } from '@app/signing/identities/new-keys';
import type { Input } from '@shared/api/index';
import { KEY_PURPOSES, type DidView, type KeyPurpose } from '@shared/dids';
import type { KeyAlgorithm } from '@shared/identity';
import { nonEmpty, wholeNumber } from '../arguments';
import { reasonOption } from '../chain/options';
import { cardArgument, fileInput, softwareOption, tokenOption, tokenUri } from '../inputs';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { table } from '../output';
import { signAndReport } from '../review';

interface Acting {
  as: string;
  did?: string;
  reason?: string;
}

interface NewKeyOptions extends Acting, KeyPlace {
  role: 'control' | 'signing';
  algorithm?: KeyAlgorithm;
  jwk?: string;
  purpose?: KeyPurpose[];
}

const KEY_HELP = 'its id, the start of its fingerprint, or its role: control, signing or encryption';
const days = wholeNumber(0, 3650);

function viewLines({ did, name, registered, controllers, keys, services, warnings }: DidView): string[] {
  const heading = name ? `${name}  ${did}` : did;
  if (!registered) return [heading, 'The DID Registry has no document for it.'];
  const rows = keys.map(({ fingerprint, id, kind, purposes, held, recovery, endsSoon }) => [
    `  ${fingerprint ?? id}`,
    kind,
    (held ? `${held.role}, ${held.state}` : recovery ? 'recovery key' : 'not held here') +
      (endsSoon ? ', ends soon' : ''),
    purposes.join(' '),
  ]);
  return [
    heading,
    `Controllers: ${controllers.map((controller) => controller.name ?? controller.did).join(', ') || 'none'}`,
    'Keys:',
    ...table(rows),
    ...services.map(({ id, type, endpoint }) => `Service ${id}: ${type} at ${endpoint}`),
    ...warnings.map((warning) => `Warning: ${warning}`),
  ];
}

function signing(parent: Command, usage: string, description: string): Command {
  return subcommand(parent, usage, description)
    .requiredOption('--as <name>', 'the identity that signs')
    .addOption(reasonOption());
}

function defineChanges(parent: Command, cli: Invocation): void {
  const writing = (usage: string, description: string): Command =>
    signing(parent, usage, description).option('--did <did>', 'a DID that the signer controls (default: its own)');
  const party = async <Text extends string | undefined>(text: Text) => cardArgument(await cli.context(), text);
  const change = ({ as, did, reason }: Acting, wanted: Input<'dids.change'>['change']): Promise<void> =>
    signAndReport(cli, async () => cli.call('dids.change', { as, did: await party(did), reason, change: wanted }));

  writing('add-key', 'add a key: a new one, or a public key that is kept elsewhere')
    .addOption(new Option('--role <role>', 'what it is for').choices(['signing', 'control']).default('signing'))
    .addOption(new Option('--algorithm <name>', 'of a new signing key').choices(['ES256', 'ES256K', 'EdDSA']))
    .addOption(new Option('--purpose <purpose...>', "in place of the role's usual ones").choices(KEY_PURPOSES))
    .addOption(new Option('--jwk <file>', 'a public JWK').argParser(nonEmpty).conflicts(['algorithm', 'pkcs11']))
    .addOption(tokenOption())
    .addOption(softwareOption())
    .action(async ({ role, algorithm, jwk, purpose, pkcs11, software, ...acting }: NewKeyOptions) =>
      change(acting, {
        kind: 'addKey',
        role,
        algorithm,
        pkcs11: await tokenUri(cli, pkcs11),
        software,
        purposes: purpose,
        publicJwk: jwk && (await fileInput(cli, jwk)),
      }),
    );
  writing('add-purpose', 'allow a key for one more purpose')
    .argument('<key>', KEY_HELP)
    .addArgument(new Argument('<purpose>').choices(KEY_PURPOSES))
    .option('--until <date>', 'when that ends (default: in ten years)')
    .action((key: string, purpose: KeyPurpose, options: Acting & { until?: string }) =>
      change(options, { kind: 'addPurpose', key, purpose, until: options.until }),
    );
  writing('revoke-key', 'end a key for good')
    .argument('<key>', KEY_HELP)
    .option('--since <date>', 'what it signed after this date stops verifying (default: now)')
    .action((key: string, options: Acting & { since?: string }) =>
      change(options, { kind: 'revokeKey', key, since: options.since }),
    );
  writing('expire-key', 'set the day on which a key ends')
    .argument('<key>', KEY_HELP)
    .requiredOption('--at <date>', 'a date in the future')
    .action((key: string, options: Acting & { at: string }) =>
      change(options, { kind: 'expireKey', key, at: options.at }),
    );
  writing('roll-key', 'replace a signing key in one transaction')
    .argument('<key>', KEY_HELP)
    .option('--grace <days>', 'how long the old key stays listed (default: 30)', days)
    .action((key: string, options: Acting & { grace?: number }) =>
      change(options, { kind: 'rollKey', key, graceDays: options.grace }),
    );
  writing('add-controller <controller>', 'let another DID change this one').action(
    async (controller: string, options: Acting) =>
      change(options, { kind: 'addController', controller: await party(controller) }),
  );
  writing('revoke-controller <controller>', 'take that right away').action(
    async (controller: string, options: Acting) =>
      change(options, { kind: 'revokeController', controller: await party(controller) }),
  );
  writing('add-service <id> <type> <url>', 'list a service in the document').action(
    (id: string, type: string, endpoint: string, options: Acting) =>
      change(options, { kind: 'addService', id, type, endpoint }),
  );
  writing('remove-service <id>', 'remove a service').action((id: string, options: Acting) =>
    change(options, { kind: 'removeService', id }),
  );
  writing('update <file>', 'replace the base document: all but keys and controllers').action(
    async (file: string, options: Acting) =>
      change(options, { kind: 'updateBase', document: await fileInput(cli, file) }),
  );
}

export const define: DefineCommand = (command, cli) => {
  command.description('show and change DID documents; rotate keys');

  subcommand(
    command,
    'show <did>',
    "show a DID's keys, controllers and services, and which of the keys are held here",
  ).action(async (did: string) => {
    const view = await cli.call('dids.show', { did: await cardArgument(await cli.context(), did) });
    cli.out.result(view, viewLines(view));
    if (!view.registered) cli.record('refused');
  });

  signing(command, 'rotate', 'put a new key in place, then end the old one')
    .argument('<key>', KEY_HELP)
    .option('--grace <days>', 'how long the old key stays listed (default: 30 if it issues credentials, else 0)', days)
    .addOption(tokenOption())
    .addOption(softwareOption())
    .action((key: string, { as, reason, grace, pkcs11, software }: Acting & KeyPlace & { grace?: number }) =>
      signAndReport(cli, async () =>
        cli.call('dids.rotate', { as, key, graceDays: grace, pkcs11: await tokenUri(cli, pkcs11), software, reason }),
      ),
    );

  signing(command, 'stolen', 'replace stolen keys, and void what they signed')
    .argument('<key...>', `${KEY_HELP}; or all`)
    .option('--since <date>', 'keep valid what is dated before this (a thief can backdate)')
    .option('--evict', 'also revoke every key and controller that this workspace does not hold')
    .option('--no-evict', 'leave those in place')
    .addOption(tokenOption('the new keys'))
    .addOption(softwareOption())
    .action(async (keys: string[], options: Omit<Acting, 'did'> & KeyPlace & { since?: string; evict?: boolean }) => {
      const plan = async () =>
        cli.call('dids.stolen', { keys, ...options, pkcs11: await tokenUri(cli, options.pkcs11) });
      await signAndReport(cli, plan, { earlierCounts: 'if unfinished' });
    });

  subcommand(
    command,
    'register <name>',
    "register an identity's DID through another that is registered; `accept` does it with an invitation",
  )
    .requiredOption('--as <name>', 'the registered identity')
    .action((name: string, { as }: Acting) => signAndReport(cli, () => cli.call('dids.register', { name, as })));

  defineChanges(command, cli);
};
