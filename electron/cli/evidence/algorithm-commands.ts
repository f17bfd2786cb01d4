import { Option, type Command } from 'commander';
import type { AlgorithmChange } from '@shared/api/timestamps';
import { wholeNumber } from '../arguments';
import { subcommand, type Invocation } from '../invocation';
import { signAndReport } from '../review';
import { noteReach, OFFLINE } from './arguments';

type Options = Omit<AlgorithmChange, 'active'> & { status?: 'active' | 'revoked' };

export function defineAlgorithmCommands(command: Command, cli: Invocation): void {
  command.description("list and change the network's hash algorithms");

  const changing = (name: string, description: string): Command =>
    subcommand(command, name, description)
      .requiredOption('--as <name>', 'an identity with the policy for it')
      .option('--iana-name <name>', 'such as sha-256')
      .option('--bits <number>', 'the length of its hashes', wholeNumber(8, 8192))
      .option('--oid <oid>', 'its object identifier')
      .addOption(new Option('--status <status>', 'whether it takes new timestamps').choices(['active', 'revoked']));
  const change = async ({ status, ...fields }: Options): Promise<void> => {
    const active = status && status === 'active';
    await signAndReport(cli, () => cli.call('timestamps.changeAlgorithm', { ...fields, active }));
  };

  subcommand(command, 'list', 'list them by id')
    .option(...OFFLINE)
    .action(async (options: { offline?: boolean }) => {
      await cli.context(options);
      const { items, ...reach } = await cli.call('timestamps.algorithms', options);
      cli.out.table(items, (row) => [
        `${row.id}`,
        row.ianaName,
        row.multihash,
        `${row.bits} bits`,
        row.active ? 'active' : 'revoked',
      ]);
      noteReach(cli, reach);
    });

  changing('add <multihash>', 'add one by its multihash name, such as keccak-256').action(
    (multihash: string, options: Options) => change({ multihash, ...options }),
  );

  changing('update', 'change or revoke one')
    .argument('<id>', 'its number', wholeNumber(0, 1_000_000))
    .option('--multihash <name>', 'such as sha2-256')
    .action((id: number, options: Options) => change({ id, ...options }));
}
