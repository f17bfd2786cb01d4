import { InvalidArgumentError } from 'commander';
import { assertWritable } from '@app/workspace/files/user-files';
import type { Input } from '@shared/api/index';
import { dayOf } from '@shared/chain-words';
import { contactText, type DirectoryRow } from '@shared/directory';
import { legalNameText } from '@shared/names';
import { repeatable } from '../arguments';
import { partyInput, saveFile } from '../inputs';
import { subcommand, type DefineCommand } from '../invocation';
import { table } from '../output';
import { namedText } from '../registry-lines';

const ALL = 1_000_000;
const WHO = 'its name, register number, DID or card file';

type SetOptions = Pick<Input<'directory.set'>, 'name' | 'contact' | 'email' | 'phone' | 'note'> & {
  identifier?: string[];
  column?: Record<string, string>;
};

function columnArgument(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, heading, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!heading) throw new InvalidArgumentError('Write HEADING=VALUE.');
  return { ...earlier, [heading.trim()]: value.trim() };
}

const titleOf = (row: DirectoryRow): string =>
  row.did ? namedText({ ...row, did: row.did }) : `${row.name} (awaits its DID)`;

function entryLines(row: DirectoryRow): string[] {
  const facts = [
    ['Legal name', legalNameText(row)],
    ['Identifiers', row.identifiers.join(', ')],
    ['Contact', contactText(row)],
    ['Note', row.note ?? ''],
    ...row.formerNames.map(({ name, until }) => ['Formerly', `${name}, until ${dayOf(until)}`]),
    ...Object.entries(row.columns),
  ];
  return [titleOf(row), ...table(facts.filter(([, value]) => value)).map((line) => `  ${line}`)];
}

export const define: DefineCommand = (command, cli) => {
  command.description("keep organisations' contacts, notes and former names, none of which is published");

  subcommand(command, 'list [words...]', 'list the organisations, or those whose entry holds these words')
    .option('--out <file>', 'write them as CSV')
    .action(async (words: string[], { out }: { out?: string }) => {
      const text = words.join(' ');
      if (out) {
        assertWritable(out);
        const file = await cli.call('directory.export', { text });
        await saveFile(cli, file, out);
        return cli.out.result({ file: out }, `Wrote the directory to ${out}.`);
      }
      const { items } = await cli.call('directory.list', { text, limit: ALL });
      cli.out.list(
        items,
        (row) => [titleOf(row), ...row.identifiers, contactText(row)].join('  ').trim(),
        'There are none.',
      );
    });

  subcommand(command, 'show', 'show one entry')
    .argument('<did>', WHO)
    .action(async (who: string) => {
      const row = await cli.call('directory.entry', { who: await partyInput(cli, who) });
      cli.out.result(row, entryLines(row));
    });

  subcommand(command, 'set', 'change an entry; an empty text removes a value')
    .argument('[did]', `${WHO}. Without it, --name adds an entry that awaits its DID`)
    .option('--name <text>', 'what this workspace calls it')
    .option('--identifier <scheme:value>', 'a register number; may be repeated', repeatable)
    .option('--contact <text>', 'whom to write to')
    .option('--email <address>', 'where to write')
    .option('--phone <number>', 'where to call')
    .option('--note <text>', 'anything else')
    .option('--column <heading=value>', "one of the office's own columns; may be repeated", columnArgument)
    .action(async (who: string | undefined, { name, identifier, contact, email, phone, note, column }: SetOptions) => {
      const change = { name, identifiers: identifier, contact, email, phone, note, columns: column };
      const row = await cli.call('directory.set', { who: who && (await partyInput(cli, who)), ...change });
      cli.out.result(row, entryLines(row));
    });

  subcommand(command, 'remove', 'forget the contacts, notes and names that an entry holds. Its accreditations stay')
    .argument('<did>', WHO)
    .action(async (who: string) => {
      await cli.call('directory.remove', { who: await partyInput(cli, who) });
      cli.out.result({ removed: who }, 'Removed.');
    });
};
