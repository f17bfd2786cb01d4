import { replayBundle } from '@app/verify/tickets/replay-bundle';
import type { CaseLogStatus } from '@shared/case-log';
import { withoutContent } from '@shared/report-parts';
import { plural } from '@shared/text';
import { moment, nonEmpty } from '../arguments';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { OUTCOMES, printedLines } from '../report-lines';
import { REPLY_OPTION, withReply } from '../ticket-options';
import { walletRequestOf } from '../wallet-options';

interface ReplayOptions {
  reply?: boolean;
  decode?: boolean;
  decryptKey?: string;
}

async function replay(cli: Invocation, file: string, { reply, decode, decryptKey }: ReplayOptions): Promise<void> {
  cli.judges = true;
  const context = await cli.context({ offline: true });
  const keys = (await walletRequestOf({ decryptKey }))?.decryptKeys;
  const { provenance, discrepancy, reports } = await replayBundle(context, { path: file, name: file }, keys);
  cli.out.note(discrepancy ? [provenance, discrepancy] : provenance);
  for (const whole of reports) {
    const shown = decode ? whole : withoutContent(whole);
    const report = reply ? withReply(cli, shown) : shown;
    cli.record(OUTCOMES[report.verdict]);
    cli.out.result(report, printedLines(report, { detailed: true }));
  }
}

function statusLine({ on, entries, oldest }: CaseLogStatus): string {
  if (!on) return 'The case log is off, and holds nothing.';
  return `The case log is on, and holds ${plural(entries, 'entry', 'entries')}${oldest ? ` since ${oldest}` : ''}.`;
}

export const define: DefineCommand = (command, cli) => {
  command.description("replay a colleague's bundle, and keep a log of the tokens that were verified");

  subcommand(
    command,
    'replay <bundle>',
    'give the report that `verify --bundle` gave, from that file alone and offline',
  )
    .option(...REPLY_OPTION)
    .option('--decode', "add each token's content, which may be personal data")
    .option('--decrypt-key <file>', "the verifier's private key, which no bundle holds", nonEmpty)
    .action((file: string, options: ReplayOptions) => replay(cli, file, options));

  const log = subcommand(command, 'log', 'keep keyed hashes of verified tokens, to tell what was seen before');
  log.hook('preAction', async () => void (await cli.context({ offline: true })));
  const show = (status: CaseLogStatus): void => cli.out.result(status, statusLine(status));

  subcommand(log, 'status', 'say whether the case log is on, and how much it holds', { isDefault: true }).action(
    async () => show(await cli.call('tickets.log', {})),
  );

  subcommand(log, 'on', 'from now on, `verify` and the console note each token and say if it was seen before').action(
    async () => show(await cli.call('tickets.startLog', {})),
  );

  subcommand(log, 'purge', 'forget what the case log holds; it stays on')
    .option('--before <time>', 'only what was last seen before this moment', moment)
    .action(async ({ before }: { before?: string }) => {
      await cli.confirm(
        `The case log will forget ${before ? `what was last seen before ${before}` : 'everything'}.`,
        'Purge?',
      );
      const status = await cli.call('tickets.purgeLog', { before });
      cli.out.result(status, `Purged ${plural(status.purged, 'entry', 'entries')}. ${statusLine(status)}`);
    });

  subcommand(log, 'off', 'delete the case log and its key').action(async () => {
    await cli.confirm('The case log and its key will be deleted.', 'Turn it off?');
    show(await cli.call('tickets.stopLog', {}));
  });
};
