import { setFlagsFromString } from 'node:v8';
import { WORKERS_FROM_TOKENS } from '@app/verify/batch/verify-chunks';
import { tokenChunks } from '@app/verify/token-files';
import type { Context } from '@app/workspace/context';
import type { TrustdeskError } from '@shared/errors/index';
import type { Report } from '@shared/report';
import { momentOf } from '@shared/time';
import { moment, nonEmpty, repeatable } from '../arguments';
import type { DefineCommand, Invocation } from '../invocation';
import { terminalSafeJson, textLines } from '../output';
import { OUTCOMES, printedLines } from '../report-lines';
import { addTicketOptions, bundleNotes, verifyTickets, type TicketOptions } from '../ticket-options';
import { addWalletOptions, walletRequestOf, withAnchorFiles, type WalletOptions } from '../wallet-options';

const MOST_IN_DETAIL = 3;

interface Options extends WalletOptions, TicketOptions {
  audience?: string;
  nonce?: string;
  at?: string;
  offline?: boolean;
  snapshot?: string;
  allowHost?: string[];
  policy?: string;
  details?: boolean;
  decode?: boolean;
}

async function optionsFrom(cli: Invocation, context: Context, { snapshot, at, policy, ...options }: Options) {
  const { audience, nonce, offline, allowHost: allowHosts, decode: includeContent } = options;
  return {
    audience,
    nonce,
    offline,
    allowHosts,
    includeContent,
    ...momentOf(at),
    policy: await withAnchorFiles(
      policy === undefined
        ? undefined
        : await (await import('@app/verify/policies/policy-file')).policyArgument(context, policy),
      options,
    ),
    wallet: await walletRequestOf(options),
    snapshot:
      snapshot &&
      (await (await import('@app/mirror/snapshots/open-snapshot')).openSnapshot(context, snapshot, cli.task)).id,
  };
}

const asText = (json: string, detailed: boolean): string =>
  textLines(printedLines(JSON.parse(json) as Report, { detailed }));

/**
 * Each worker optimises the same code, and with V8's usual inlining that takes a sixth of the time of 10,000 tokens. V8
 * reads this limit once for each function. Changing one that it reads twice, such as the size of a single callee, aborts
 * the process if a function is being optimised just then.
 */
function compileSparingly(): void {
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=60');
}

async function verify(cli: Invocation, names: string[], options: Options): Promise<void> {
  cli.judges = true;
  const { out, task } = cli;
  const context = await cli.context({ offline: Boolean(options.offline || options.snapshot) });
  const files = names.map((name) => ({ path: name, name }));
  const ignored: string[] = [];
  const chunks = tokenChunks(
    files,
    (_file, { message, remedy, code }: TrustdeskError) => {
      out.note([`Error: ${message}`, `${remedy} (${code})`]);
      cli.record('input');
    },
    (line) => ignored.push(line),
    task.signal,
  );
  const counts = { valid: 0, invalid: 0, undetermined: 0 };
  let total = 0;
  const choices = await optionsFrom(cli, context, options);
  const judging = verifyTickets(cli, context, chunks, { ...choices, signal: task.signal }, { ...options, names });
  for await (const judged of judging) {
    if (total < WORKERS_FROM_TOKENS && total + judged.length >= WORKERS_FROM_TOKENS) compileSparingly();
    total += judged.length;
    const detailed = options.details ?? total <= MOST_IN_DETAIL;
    for (const { verdict } of judged) {
      counts[verdict]++;
      cli.record(OUTCOMES[verdict]);
    }
    const texts = judged.map(({ json }) => (out.json ? `${terminalSafeJson(json)}\n` : asText(json, detailed)));
    out.write(texts.join(''));
    await out.drained();
    if (total > MOST_IN_DETAIL && !process.stdout.isTTY) task.progress({ message: 'Verifying', done: total });
  }
  if (ignored.length > 0) out.note(ignored);
  if (total > 1 && !options.reply)
    out.text(`${counts.valid} valid, ${counts.invalid} invalid, ${counts.undetermined} undetermined.`);
  for (const note of bundleNotes(names)) out.note(note);
}

export const define: DefineCommand = (command, cli) => {
  command
    .description('say whether to trust credentials and presentations, and why')
    .argument('<file...>', 'tokens, mails, traces (HAR), PDFs, pictures of QR codes, or folders; - is standard input')
    .option('--audience <audience>', 'whom a presentation must be addressed to', nonEmpty)
    .option('--nonce <nonce>', 'the nonce that a presentation must carry', nonEmpty)
    .option(
      '--at <time>',
      'judge at this moment instead of now; `issued` for the date that each token gives',
      (text) => (text === 'issued' ? text : moment(text)),
    )
    .option('--offline', 'use the mirror alone, and open no socket')
    .option('--snapshot <file>', 'use a snapshot alone, on the network that it names', nonEmpty)
    .option('--policy <name-or-file>', 'whom to trust, instead of the EBSI chain; see `policy list`', nonEmpty)
    .option('--allow-host <host>', 'an outside host that may be contacted; may be repeated', repeatable)
    .option('--details', `print every check, even for more than ${MOST_IN_DETAIL} tokens`)
    .option('--decode', "add each token's content, which may be personal data")
    .action((names: string[], options: Options) =>
      // A pipe that is still open would keep the process alive after Ctrl+C.
      verify(cli, names, options).finally(() => names.includes('-') && process.stdin.destroy()),
    );
  addWalletOptions(command);
  addTicketOptions(command);
};
