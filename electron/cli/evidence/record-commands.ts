import type { Command } from 'commander';
import type { RecordChange } from '@shared/api/timestamps';
import { moment, wholeNumber } from '../arguments';
import { partyInput } from '../inputs';
import { subcommand, type Invocation } from '../invocation';
import { ownJob } from '../review';
import { ALGORITHM, contentArgument, contentArguments, noteReach, OFFLINE } from './arguments';
import { recordLine, recordLines } from './lines';

interface Filling {
  as: string;
  algorithm?: string;
  note?: string;
}

const versionNumber = wholeNumber(0, 10_000);

export function defineRecordCommands(command: Command, cli: Invocation): void {
  command.description('keep the versions of a document together, with owners who may add more');

  const signing = (usage: string, description: string): Command =>
    subcommand(command, usage, description).requiredOption('--as <name>', 'an owner of the record');
  const filling = (usage: string, description: string): Command =>
    signing(usage, description)
      .option('--note <text>', 'a public note on the version')
      .option(...ALGORITHM);

  async function change(as: string, wanted: RecordChange): Promise<void> {
    const job = await ownJob(cli, () => cli.call('timestamps.changeRecord', { as, change: wanted }));
    const record = await cli.call('timestamps.record', { record: (job.result as { record: string }).record });
    cli.out.result(record, recordLines(record));
  }

  subcommand(command, 'list', "list this workspace's records, and the others that the mirror holds")
    .option('--file <file>', "only those that hold this file, also anyone's that started with it")
    .option(...OFFLINE)
    .action(async ({ file: path, offline }: { file?: string; offline?: boolean }) => {
      await cli.context({ offline });
      const file = path === undefined ? undefined : await contentArgument(cli, path);
      const { items, ...reach } = await cli.call('timestamps.records', { offline, file });
      cli.out.list(items, recordLine, 'No records.');
      noteReach(cli, reach);
    });

  subcommand(command, 'show <record>', "show a record's versions and owners; RECORD is its id or its title")
    .option(...OFFLINE)
    .action(async (id: string, options: { offline?: boolean }) => {
      await cli.context(options);
      const record = await cli.call('timestamps.record', { record: id, ...options });
      cli.out.result(record, recordLines(record));
      noteReach(cli, record);
    });

  filling('create <file...>', 'start a record with up to ten files as version 0')
    .option('--title <text>', 'a public title')
    .action(async (files: string[], { as, ...options }: Filling & { title?: string }) =>
      change(as, { change: 'create', files: await contentArguments(cli, files), ...options }),
    );

  filling('version <record> <file...>', 'add a version').action(
    async (record: string, files: string[], { as, ...options }: Filling) =>
      change(as, { change: 'add-version', record, files: await contentArguments(cli, files), ...options }),
  );

  filling('supersede <earlier> <file...>', 'add a version to the record that holds the file EARLIER').action(
    async (earlier: string, files: string[], { as, ...options }: Filling) => {
      const after = await contentArgument(cli, earlier);
      await change(as, { change: 'supersede', after, files: await contentArguments(cli, files), ...options });
    },
  );

  filling('append <record> <version> <file...>', 'add files to a version').action(
    async (record: string, version: number, files: string[], { as, ...options }: Filling) => {
      await change(as, { change: 'append', record, version, files: await contentArguments(cli, files), ...options });
    },
  );

  signing('detach <record> <version> <file>', 'take a file out of a version; its timestamp stays').action(
    async (record: string, version: number, file: string, { as }: Filling) =>
      change(as, { change: 'detach', record, version, file: await contentArgument(cli, file) }),
  );

  signing('note <record> <version> <text>', 'add a public note to a version').action(
    (record: string, version: number, note: string, { as }: Filling) =>
      change(as, { change: 'note', record, version, note }),
  );

  signing('add-owner <record> <owner>', 'add an owner: a NAME, a DID, a card or an address')
    .option('--from <time>', 'the start of its period (default: now)', moment)
    .option('--until <time>', 'the end of its period (default: none)', moment)
    .action(async (record: string, owner: string, { as, ...period }: { as: string; from?: string; until?: string }) =>
      change(as, { change: 'add-owner', record, owner: await partyInput(cli, owner), ...period }),
    );

  signing('revoke-owner <record> <owner>', 'revoke an owner, for good').action(
    async (record: string, owner: string, { as }: Filling) =>
      change(as, { change: 'revoke-owner', record, owner: await partyInput(cli, owner) }),
  );

  for (const argument of command.commands.flatMap(({ registeredArguments }) => registeredArguments)) {
    if (argument.name() === 'version') argument.argParser(versionNumber);
  }
}
