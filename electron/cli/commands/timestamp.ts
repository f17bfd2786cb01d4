import { timestampText, type FileCheck } from '@shared/timestamps';
import { nonEmpty, wholeNumber } from '../arguments';
import { defineAlgorithmCommands } from '../evidence/algorithm-commands';
import { stamp } from '../evidence/anchor';
import { ALGORITHM, contentArguments } from '../evidence/arguments';
import { timestampDetails, timestampLine } from '../evidence/lines';
import { defineRecordCommands } from '../evidence/record-commands';
import { subcommand, type DefineCommand, type Outcome } from '../invocation';

const OUTCOMES: Record<FileCheck['status'], Outcome> = {
  timestamped: 'fine',
  absent: 'refused',
  undetermined: 'unavailable',
  unreadable: 'input',
};
const PAGE = 1000;

export const define: DefineCommand = (command, cli) => {
  command.description('prove that files existed, and find out whether, when and by whom they were timestamped');

  subcommand(command, 'add', "put files' hashes on the ledger; those that it has already are left as they are")
    .argument('<file...>', 'a file, a folder, a hash in hex, or - for standard input')
    .requiredOption('--as <name>', 'an identity whose did:ebsi is registered')
    .option('--note <text>', 'a public note', nonEmpty)
    .option(...ALGORITHM)
    .action(async (texts: string[], options: { as: string; note?: string; algorithm?: string }) => {
      const files = await contentArguments(cli, texts);
      for (const stamped of await stamp(cli, () => cli.call('timestamps.add', { files, ...options }))) {
        const { file, added, timestamp } = stamped;
        const line = `${file}: ${added ? 'timestamped' : 'was timestamped already,'} ${timestampText(timestamp)}.`;
        cli.out.result({ ...stamped, status: 'timestamped', hash: timestamp.hash }, line);
      }
    });

  subcommand(command, 'check', 'say whether, when and by whom files were timestamped; exits 1 if one was not')
    .argument('<file...>', 'a file, a folder, a hash in hex, or - for standard input')
    .option('--algorithm <name>', "try this hash algorithm only (default: each of the network's)")
    .option('--offline', 'answer from the mirror, where a file that is not found is undetermined')
    .action(async (texts: string[], options: { algorithm?: string; offline?: boolean }) => {
      cli.judges = true;
      await cli.context({ offline: options.offline });
      const files = await contentArguments(cli, texts);
      for (const check of await cli.call('timestamps.check', { files, ...options })) {
        const { file, status, message, timestamp } = check;
        const line = status === 'unreadable' ? message : `${file}: ${message}`;
        cli.out.result(check, [line, ...(timestamp ? timestampDetails(timestamp) : [])]);
        cli.record(OUTCOMES[status]);
        await cli.out.drained();
      }
    });

  subcommand(command, 'list', 'list the timestamps that the mirror holds, newest first')
    .option('--search <text>', "a file's name, a hash, a sender or words of a note")
    .option('--anchors', 'only anchors')
    .option('--limit <number>', 'how many (default: 50)', wholeNumber(1, 10_000_000))
    .action(async ({ limit = 50, ...filter }: { search?: string; anchors?: boolean; limit?: number }) => {
      for (let offset = 0; offset < limit; offset += PAGE) {
        const page = { offset, limit: Math.min(PAGE, limit - offset) };
        const { items, total } = await cli.callOffline('timestamps.list', { ...filter, ...page });
        if (total === 0) cli.out.text('No timestamps.');
        if (offset === 0 && total > limit) cli.out.note(`${limit} of ${total} are shown.`);
        for (const timestamp of items) cli.out.result(timestamp, timestampLine(timestamp));
        if (items.length < PAGE) break;
        await cli.out.drained();
      }
    });

  defineRecordCommands(command.command('record'), cli);
  defineAlgorithmCommands(command.command('algorithm'), cli);
};
