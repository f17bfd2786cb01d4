import { issuerToPin, policyArgument, policyText, readPolicyFile } from '@app/verify/policies/policy-file';
import { writeUserFile } from '@app/workspace/files/user-files';
import { ANY_TYPE, WHEN_ISSUED_POLICY, type TrustPolicy } from '@shared/policy';
import { describePolicy } from '@shared/policy-words';
import { plural } from '@shared/text';
import { nonEmpty, repeatable } from '../arguments';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';

function policyLines(policy: TrustPolicy): string[] {
  const { name, description } = policy;
  return [description ? `${name}: ${description}` : name, ...describePolicy(policy).map((sentence) => `  ${sentence}`)];
}

async function find(cli: Invocation, name: string): Promise<TrustPolicy> {
  return policyArgument(await cli.context({ offline: true }), name);
}

async function save(cli: Invocation, policy: TrustPolicy, replace?: boolean): Promise<void> {
  const saved = await cli.callOffline('policies.save', { policy, replaces: replace ? policy.name : undefined });
  cli.out.result(saved, [
    ...policyLines(saved),
    '',
    `Saved. Use it with \`trustdesk verify FILE --policy "${saved.name}"\`.`,
  ]);
}

export const define: DefineCommand = (command, cli) => {
  command.description('keep trust policies: whom to trust for which credential type');

  subcommand(command, 'list', "list this network's trust policies", { isDefault: true })
    .option('--all', 'with --json, also the built-in policy accredited-when-issued')
    .action(async ({ all }: { all?: boolean }) => {
      await cli.context({ offline: true });
      // Scripts rely on the first two records being the built-in policies, and on all that follow being their own.
      const listed = (await cli.call('policies.list', {})).filter(
        ({ policy, builtIn }) => all || !cli.out.json || !builtIn || policy.name !== WHEN_ISSUED_POLICY.name,
      );
      cli.out.table(
        listed.map(({ policy, ...rest }) => ({ ...policy, ...rest })),
        ({ name, builtIn, rules, description = '' }) => [
          name,
          builtIn ? 'built in' : plural(rules.length, 'rule'),
          description,
        ],
      );
    });

  subcommand(command, 'show <name-or-file>', 'say in words whom a policy trusts').action(async (name: string) => {
    const policy = await find(cli, name);
    cli.out.result(policy, policyLines(policy));
  });

  subcommand(command, 'export <name> <file>', 'write a policy as YAML, to edit or to hand on').action(
    async (name: string, file: string) => {
      const policy = await find(cli, name);
      await writeUserFile(file, policyText(policy), { secret: false });
      cli.out.result({ name: policy.name, file }, `Wrote ${file}.`);
    },
  );

  subcommand(command, 'import <file>', 'save a policy from a YAML or JSON file')
    .option('--name <name>', "instead of the file's own", nonEmpty)
    .option('--replace', 'replace a policy of that name')
    .action(async (file: string, { name, replace }: { name?: string; replace?: boolean }) => {
      const policy = await readPolicyFile(await cli.context({ offline: true }), file);
      await save(cli, { ...policy, name: name ?? policy.name }, replace);
    });

  subcommand(
    command,
    'pin <name> <issuer...>',
    'save a policy that trusts these issuers (DIDs, names or cards), and nobody else',
  )
    .option('--type <type>', 'for this credential type only; may be repeated', repeatable)
    .option('--replace', 'replace a policy of that name')
    .action(async (name: string, parties: string[], options: { type?: string[]; replace?: boolean }) => {
      const context = await cli.context({ offline: parties.every((party) => /^(did|https):/.test(party)) });
      const issuers: string[] = [];
      for (const party of parties) issuers.push(await issuerToPin(context, party, '.'));
      const rule = { types: options.type ?? [ANY_TYPE], require: [{ kind: 'pinned-issuers' as const, issuers }] };
      await save(cli, { version: 1, name, rules: [rule] }, options.replace);
    });

  subcommand(command, 'remove <name>', 'remove a policy').action(async (name: string) => {
    await cli.callOffline('policies.remove', { name });
    cli.out.result({ removed: name }, `Removed ${name}.`);
  });
};
