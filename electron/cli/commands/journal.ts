import { Option } from 'commander';
import { exportJournal } from '@app/signing/jobs/journal-file';
import { fileExchange } from '@app/workspace/files/exchange';
import { writeUserFile } from '@app/workspace/files/user-files';
import type { JournalCheck, JournalEntry } from '@shared/api/jobs';
import { plural } from '@shared/text';
import { repeatable, wholeNumber } from '../arguments';
import { cardArgument } from '../inputs';
import { subcommand, type DefineCommand } from '../invocation';

function entryLines({ sequence, at, signerName, operator, what, why, digest }: JournalEntry): string[] {
  return [`${sequence}. ${at}  ${signerName}, run by ${operator}`, `   ${what}`, `   Why: ${why}`, `   ${digest}`];
}

function checkLines({ intact, entries, head, faults, anchors, notes }: JournalCheck): string[] {
  return [
    intact ? `Intact: ${plural(entries, 'entry', 'entries')}.` : 'NOT intact.',
    ...faults,
    ...(head ? [`Head: entry ${head.sequence}, ${head.hash}`] : []),
    ...anchors
      .filter(({ holds }) => holds)
      .map(({ sequence, at, by }) => `Entry ${sequence} was anchored at ${at} by ${by}.`),
    ...notes,
  ];
}

export const define: DefineCommand = (command, cli) => {
  command.description('browse, export and check the record of every signature');

  subcommand(command, 'list', 'show who signed what, when and why, newest first', { isDefault: true })
    .option('--search <text>', 'a signer, a kind, a digest, a job or any words')
    .option('--limit <number>', 'how many (default: 20)', wholeNumber(1, 1000))
    .action(async ({ search, limit = 20 }: { search?: string; limit?: number }) => {
      const { items, total } = await cli.callOffline('jobs.journal', { search, limit });
      cli.out.list(items, entryLines, 'No entries.');
      cli.out.noteUnlisted({ items, total });
    });

  subcommand(command, 'export <file>', 'write the whole journal: as JSON Lines, which can be checked, or as CSV')
    .addOption(new Option('--format <name>', "(default: by the file's extension)").choices(['jsonl', 'csv']))
    .action(async (file: string, options: { format?: 'jsonl' | 'csv' }) => {
      const { format = /\.csv$/i.test(file) ? 'csv' : 'jsonl' } = options;
      await writeUserFile(file, exportJournal(await cli.context({ offline: true }), format));
      cli.out.result({ file, format }, `Wrote ${file}.`);
    });

  subcommand(command, 'check [file]', "check the hash chain of this workspace's journal, or of an export")
    .option('--head <hash>', 'a head that you noted earlier, which must still be in the chain')
    .option('--anchored-by <did>', 'also check the anchors of this DID (may be repeated)', repeatable)
    .option('--offline', 'check only the anchors that the mirror holds')
    .action(async (path: string | undefined, options: { head?: string; anchoredBy?: string[]; offline?: boolean }) => {
      const context = await cli.context({ offline: options.offline ?? (path !== undefined && !options.anchoredBy) });
      const file = path === undefined ? undefined : fileExchange(context).admit(path);
      const anchoredBy = await Promise.all((options.anchoredBy ?? []).map((party) => cardArgument(context, party)));
      const check = await cli.call('jobs.checkJournal', { file, ...options, anchoredBy });
      cli.out.result(check, checkLines(check));
      if (!check.intact) cli.record('refused');
      if (check.unconfirmed) cli.record('unavailable');
    });
};
