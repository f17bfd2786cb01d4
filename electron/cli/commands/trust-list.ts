import type { Command } from 'commander';
import {
  describeAnchors,
  readFingerprint,
  stateOfList,
  type ListSummary,
  type ListUpdate,
} from '@shared/trusted-lists';
import { moment, nonEmpty, repeatable } from '../arguments';
import { fileInput } from '../inputs';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { OUTCOMES } from '../report-lines';

interface Vouching {
  signer?: string[];
  pivot?: string[];
}

const admit = (cli: Invocation, file: string) => fileInput(cli, file, { offline: true });

async function vouchingOf(cli: Invocation, { signer = [], pivot = [] }: Vouching) {
  return {
    signers: await Promise.all(signer.map((one) => readFingerprint(one) ?? admit(cli, one))),
    pivots: await Promise.all(pivot.map((file) => admit(cli, file))),
  };
}

const withVouching = (command: Command): Command =>
  command
    .option(
      '--signer <pem-or-sha256>',
      'who may sign it: a certificate file or its fingerprint; may be repeated',
      repeatable,
    )
    .option('--pivot <file>', 'a pivot between those signers and this list of lists; may be repeated', repeatable);

function issueLine({ operator, territory, sequence, issuedAt, nextUpdate }: ListSummary): string {
  const next = nextUpdate ? `next due ${nextUpdate}` : 'closed';
  return `${operator}${territory && ` (${territory})`}, issue ${sequence} of ${issuedAt}, ${next}`;
}

function print(cli: Invocation, updates: ListUpdate[]): void {
  for (const update of updates) {
    const { name } = update;
    if (update.outcome === 'failed') {
      const { message, remedy, code, kind } = update.error;
      cli.out.result(update, [`${name}: failed. ${message}`, `  ${remedy} (${code})`]);
      cli.record(kind === 'input' ? 'unavailable' : kind);
    } else if (update.outcome === 'no-address') {
      cli.out.result(update, `${name}: has no address. Run \`trustdesk trust-list update ${name} FILE\`.`);
    } else {
      const { list } = update;
      const caution = list.stale ? ['  It is out of date, so it vouches for nobody now.'] : [];
      cli.out.result(update, [`${name}: ${update.outcome}. ${issueLine(list)}. ${describeAnchors(list)}.`, ...caution]);
    }
  }
}

export const define: DefineCommand = (command, cli) => {
  command.description('keep the trusted lists that vouch for issuers with a certificate');

  subcommand(command, 'list', 'list the stored trusted lists', { isDefault: true }).action(async () => {
    const lists = await cli.callOffline('trust-lists.list', {});
    cli.out.table(lists, (list) => [list.name, stateOfList(list), describeAnchors(list), issueLine(list)]);
    if (lists.length === 0) cli.out.note('No trusted list is stored. Add one with `trustdesk trust-list add`.');
  });

  withVouching(command.command('check <file>'))
    .description('say whether a list is well signed, by whom, and in date; it stores nothing')
    .option('--at <time>', 'judge at this moment instead of now', moment)
    .action(async (file: string, { at, ...vouching }: Vouching & { at?: string }) => {
      cli.judges = true;
      const input = { file: await admit(cli, file), at, ...(await vouchingOf(cli, vouching)) };
      const checked = await cli.call('trust-lists.check', input);
      const { verdict, summary, signer, type } = checked;
      cli.out.result(checked, [
        `${file}: ${verdict}. ${summary}`,
        `  ${signer ? '' : 'It calls itself: '}${issueLine(checked)}`,
        `  Type: ${type}`,
        ...(signer
          ? [`  Signer: ${signer.subject}`, `  SHA-256: ${signer.fingerprint}`, `  ${describeAnchors(checked)}`]
          : []),
      ]);
      cli.record(OUTCOMES[verdict]);
    });

  withVouching(command.command('add <file-or-url>'))
    .description('store a list whose signer is pinned, or is named by a stored list of lists')
    .option('--name <name>', 'instead of one made from its territory and type', nonEmpty)
    .option('--journal <url>', 'the Official Journal notice that gives the signers; later pivots are fetched', nonEmpty)
    .action(async (from: string, { name, journal, ...vouching }: Vouching & { name?: string; journal?: string }) => {
      await cli.context({ offline: true });
      const source = /^https?:\/\//i.test(from) ? from : await admit(cli, from);
      print(cli, await cli.call('trust-lists.add', { source, name, journal, ...(await vouchingOf(cli, vouching)) }));
    });

  subcommand(
    command,
    'update [name] [file]',
    'fetch the newest issue of one list or of all, or take it from a file',
  ).action(async (name?: string, file?: string) => {
    const updates = await cli.callOffline('trust-lists.update', {
      name,
      file: file === undefined ? undefined : await admit(cli, file),
    });
    print(cli, updates);
    if (updates.length === 0) cli.out.note('No trusted list is stored.');
    if (updates.length > 0 && updates.every(({ outcome }) => outcome === 'no-address')) cli.record('input');
  });

  subcommand(command, 'remove <name>', 'remove a list; a list of lists takes its national lists along').action(
    async (name: string) => {
      for (const removed of await cli.callOffline('trust-lists.remove', { name }))
        cli.out.result({ removed }, `Removed ${removed}.`);
    },
  );
};
