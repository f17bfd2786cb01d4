import { mkdirSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { assertWritable, unreadable } from '@app/workspace/files/user-files';
import type { Result } from '@shared/api/index';
import { mergedText, RECORDS_EXTENSION } from '@shared/api/office';
import { nameAndDid } from '@shared/chain-words';
import { errorTables } from '@shared/errors/table';
import { plural } from '@shared/text';
import { wholeNumber } from '../arguments';
import { asOption } from '../chain/options';
import { cardArgument, fileInput, partyInput, saveFile } from '../inputs';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';

type As = { as: string };

const person = () => asOption('your own did:key identity');

async function merge(cli: Invocation, as: string, names: readonly string[]): Promise<void> {
  const files = await Promise.all(names.map((name) => fileInput(cli, name)));
  for (const merged of await cli.call('office.merge', { as, files })) {
    cli.out.result(merged, mergedText(merged));
    if ('error' in merged) cli.record(errorTables[merged.error.code].kind);
  }
  const { length } = await cli.call('office.conflicts', {});
  if (length > 0)
    cli.out.note(
      `${plural(length, 'record was', 'records were')} changed in two places. See \`trustdesk office conflicts\`.`,
    );
}

async function write(cli: Invocation, as: string, target: (name: string) => string): Promise<void> {
  const { file: made, records, to } = await cli.call('office.export', { as });
  const file = target(made.name);
  await saveFile(cli, made, file, { secret: false });
  cli.out.result(
    { file, records, to },
    `Wrote ${file}: ${plural(records, 'record')}, which ${to.join(', ')} can open.`,
  );
}

const conflictLines = ({ what, key, versions }: Result<'office.conflicts'>[number]): string[] => [
  `${what} ${key}:`,
  ...versions.map(
    ({ id, value, by, at }) =>
      `  ${id.slice(0, 8)}  ${by}, ${at}: ${value === null ? 'removed' : JSON.stringify(value)}`,
  ),
];

function filesIn(folder: string): string[] {
  try {
    mkdirSync(folder, { recursive: true });
    return readdirSync(folder).flatMap((name) =>
      name.endsWith(RECORDS_EXTENSION) && !name.startsWith('.') ? path.join(folder, name) : [],
    );
  } catch (error) {
    throw unreadable(folder, error);
  }
}

export const define: DefineCommand = (command, cli) => {
  command.description("share the office's records with colleagues, signed and encrypted, and without any private key");

  subcommand(command, 'add', 'share with this person, and take their records; the members of your teams need no adding')
    .argument('<person>', 'a did:key or its card')
    .action(async (text: string) => {
      const colleague = await cli.call('office.add', { person: await partyInput(cli, text) });
      cli.out.result(colleague, `${nameAndDid(colleague)} is a colleague.`);
    });

  subcommand(command, 'remove <person>', 'share no more with this person').action(async (name: string) => {
    await cli.call('office.remove', { person: await cardArgument(await cli.context(), name) });
    cli.out.result({ removed: name }, `${name} is no longer a colleague, and keeps what was shared so far.`);
  });

  subcommand(command, 'colleagues', 'list those with whom the records are shared').action(async () => {
    cli.out.list(await cli.call('office.colleagues', {}), nameAndDid, 'There is no colleague.');
  });

  subcommand(command, 'export <file>', 'write all records for your colleagues')
    .addOption(person())
    .action(async (file: string, { as }: As) => {
      assertWritable(file);
      await write(cli, as, () => file);
    });

  subcommand(command, 'merge <file...>', "take in colleagues' records")
    .addOption(person())
    .action((files: string[], { as }: As) => merge(cli, as, files));

  subcommand(command, 'sync <folder>', "merge colleagues' files in a shared folder, and leave yours there")
    .addOption(person())
    .action(async (folder: string, { as }: As) => {
      await merge(cli, as, filesIn(folder));
      await write(cli, as, (name) => path.join(folder, name));
    });

  subcommand(command, 'conflicts', 'list the records that were changed in two places, the version in use first').action(
    async () => cli.out.list(await cli.call('office.conflicts', {}), conflictLines, 'There is no conflict.'),
  );

  subcommand(command, 'keep <version>', 'end a conflict with one of its versions')
    .addOption(person())
    .action(async (version: string, { as }: As) => {
      await cli.call('office.keep', { as, version });
      cli.out.result({ kept: version }, 'Kept. Colleagues get it with your next records.');
    });

  subcommand(command, 'journal', 'list what everybody has signed, and why, as far as it has been shared; newest first')
    .option('--search <text>', 'only entries that hold this')
    .option('--limit <count>', 'at most this many', wholeNumber(1, 1000), 50)
    .action(async (query: { search?: string; limit: number }) => {
      const { items, total } = await cli.call('office.journal', query);
      for (const entry of items)
        cli.out.result(entry, `${entry.at}  ${entry.by}, as ${entry.signerName}: ${entry.what}. ${entry.why}`);
      cli.out.note(`${items.length} of ${plural(total, 'entry', 'entries')}.`);
    });
};
