import { Option } from 'commander';
import { assertWritable } from '@app/workspace/files/user-files';
import { ROLE_NAMES } from '@shared/chain';
import { dayOf, describeScope, describeTerms, nameOf } from '@shared/chain-words';
import { plural } from '@shared/text';
import { asOption } from '../chain/options';
import { partyInput, saveFile } from '../inputs';
import { subcommand, type DefineCommand } from '../invocation';
import { table } from '../output';

export const define: DefineCommand = (command, cli) => {
  command.description('see what may be granted and what is held, and export the chain as a file');

  subcommand(command, 'scope', 'show the roles, types, schemas, jurisdictions and time that an identity may grant')
    .addOption(asOption('the accreditor'))
    .action(async ({ as }: { as: string }) => {
      const grantable = await cli.call('chain.grantable', { as });
      const { roles, anyScope, entries, expires, obstacle, offline } = grantable;
      const scope = anyScope
        ? [['Scope', 'anything']]
        : entries.map((entry) => ['Scope', `${describeScope([entry])}, schema ${entry.schema}`]);
      cli.out.result(grantable, [
        ...table([
          ['Roles', roles.map((role) => ROLE_NAMES[role]).join(', ') || 'none'],
          ...scope,
          ...(expires ? [['Until', dayOf(expires)]] : []),
        ]),
        ...(obstacle ? [obstacle] : []),
      ]);
      if (offline) cli.out.note('The registry did not answer, so this is what the mirror last saw.');
    });

  subcommand(
    command,
    'show <did>',
    "list an organisation's accreditations, and what the acting identity may do with each",
  )
    .option('--as <name>', 'the acting identity')
    .action(async (did: string, { as }: { as?: string }) => {
      const held = await cli.call('chain.accreditations', { as, did: await partyInput(cli, did) });
      const lines = table(
        held.map((item) => [
          item.attributeId,
          item.state,
          describeTerms(item),
          `by ${nameOf(item.accreditor)}`,
          item.actions.join(', '),
        ]),
      );
      held.forEach((item, index) => {
        const isFaulty = item.state === 'broken' || item.state === 'unknown';
        cli.out.result(item, [lines[index] ?? '', ...(isFaulty ? [`  ${item.reason}`] : [])]);
      });
      if (held.length === 0) cli.out.text('It holds no accreditation.');
    });

  subcommand(command, 'export <file>', "write today's chain below an identity in the form that `plan` reads")
    .addOption(asOption('the top of the chain'))
    .addOption(new Option('--format <format>', "(default: by the file's name)").choices(['yaml', 'csv']))
    .action(async (out: string, options: { as: string; format?: 'yaml' | 'csv' }) => {
      assertWritable(out);
      const { as, format = /\.csv$/i.test(out) ? 'csv' : 'yaml' } = options;
      const { file, rows } = await cli.call('chain.export', { as, format });
      await saveFile(cli, file, out, { secret: false });
      cli.out.result({ file: out, format, rows }, `Wrote ${plural(rows, 'row')} to ${out}.`);
    });
};
