import { closeSync, openSync, readSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import type { SourcedToken } from '@app/verify/assemble';
import type { Judged } from '@app/verify/batch/judge';
import { verifyChunks, type BatchOptions } from '@app/verify/batch/verify-chunks';
import { isCaseLogOn, noteReports } from '@app/verify/tickets/case-log';
import { tokenChunks } from '@app/verify/token-files';
import type { Context } from '@app/workspace/context';
import { assertWritable, decodeText, writeUserFile } from '@app/workspace/files/user-files';
import { looksLikeBundle } from '@shared/bundles';
import { compareReports } from '@shared/comparison';
import { TrustdeskError } from '@shared/errors/index';
import { replyFor } from '@shared/reply';
import type { Report } from '@shared/report';
import { withoutContent } from '@shared/report-parts';
import { nonEmpty } from './arguments';
import type { Invocation } from './invocation';
import { reportLines } from './report-lines';

export interface TicketOptions {
  reply?: boolean;
  bundle?: string;
  compare?: string;
}

type Chunks = AsyncIterable<SourcedToken[]>;

/** A batch of many files is not opened twice. */
const MOST_NOTED = 20;

const replayCommand = (file: string): string => `trustdesk ticket replay ${/\s/.test(file) ? `"${file}"` : file}`;

export const REPLY_OPTION = ['--reply', 'print an answer for the sender, which holds no personal data'] as const;

export function addTicketOptions(command: Command): void {
  command
    .option(...REPLY_OPTION)
    .option('--compare <genuine>', 'say what differs from the genuine token in this file, with values masked', nonEmpty)
    .option('--bundle <file>', 'save the tokens and the evidence that was read, for `ticket replay`', nonEmpty);
}

/** Undefined for what is not a file with something in it. Whoever reads it next says what is wrong with it. */
function startOf(file: string): string | undefined {
  try {
    if (!statSync(file).isFile()) return undefined;
    const [descriptor, bytes] = [openSync(file, 'r'), new Uint8Array(200)];
    const length = readSync(descriptor, bytes);
    closeSync(descriptor);
    return decodeText(bytes.subarray(0, length)) || undefined;
  } catch {
    return undefined;
  }
}

/** Anyone can write a bundle, so its evidence counts only where that is asked for. */
export function bundleNotes(names: string[]): string[] {
  return (names.length > MOST_NOTED ? [] : names)
    .filter((name) => looksLikeBundle(startOf(name) ?? ''))
    .flatMap((name) => [
      `${name} is a bundle. Its tokens were judged afresh, without its evidence, policy, audience, nonce or time.`,
      `For the report that its maker got, offline, run: ${replayCommand(name)}`,
    ]);
}

/** `verify --bundle a.jwt b.jwt` must not lose a token. */
function refuseToOverwrite(file: string, inputs: string[]): void {
  assertWritable(file);
  const start = startOf(file);
  const isInput = inputs.some((input) => path.resolve(input) === path.resolve(file));
  if (!isInput && (start === undefined || looksLikeBundle(start))) return;
  throw new TrustdeskError(
    'INVALID_INPUT',
    `The bundle would replace ${file}, which is ${isInput ? 'being verified' : 'no bundle'}.`,
    { remedy: 'Give --bundle the name of a new file. To read a bundle, run `trustdesk ticket replay FILE`.' },
  );
}

async function* bundled(
  cli: Invocation,
  context: Context,
  chunks: Chunks,
  options: BatchOptions,
  file: string,
): AsyncGenerator<Judged[]> {
  const { makeBundle, refuseLargeBundle } = await import('@app/verify/tickets/make-bundle'); // zod
  const tokens: SourcedToken[] = [];
  for await (const chunk of chunks) refuseLargeBundle(tokens.push(...chunk));
  if (tokens.length === 0) return;
  const { judged, text } = await makeBundle(context, tokens, options);
  await writeUserFile(file, text);
  yield judged;
  cli.out.note(
    `Saved ${file}. It holds the token, and so its personal data. A colleague gets this report from it, offline, with: ${replayCommand(file)}`,
  );
}

/** The genuine token answered another request, so this one's values are not asked of it. */
async function genuineReport(context: Context, file: string, options: BatchOptions): Promise<Report> {
  const chunks = tokenChunks([{ path: file, name: file }], (_file, error) => {
    throw error;
  });
  const request = { audience: undefined, nonce: undefined, wallet: { decryptKeys: options.wallet?.decryptKeys } };
  const found: Judged[] = [];
  for await (const judged of verifyChunks(context, chunks, { ...options, ...request })) {
    if (found.push(...judged) > 1) break;
  }
  const report = found.length === 1 ? (JSON.parse(found[0]?.json ?? '') as Report) : undefined;
  if (report?.content) return report;
  throw new TrustdeskError('INVALID_INPUT', `${file} does not hold one token that can be decoded.`, {
    remedy: 'Give --compare a file with one genuine token in it.',
  });
}

/** With a reply, standard output holds that alone, so that it can be sent as it is. */
export function withReply(cli: Invocation, report: Report): Report {
  if (!cli.out.json) cli.out.note(reportLines(report, { detailed: false }));
  return { ...report, reply: replyFor(report) };
}

/** As `verifyChunks`, with what the options and the case log add to each report. */
export async function* verifyTickets(
  cli: Invocation,
  context: Context,
  chunks: Chunks,
  choices: BatchOptions,
  { names, reply, bundle, compare }: TicketOptions & { names: string[] },
): AsyncGenerator<Judged[]> {
  if (bundle !== undefined) refuseToOverwrite(bundle, names);
  const needsContent = compare !== undefined || isCaseLogOn(context);
  const options = needsContent ? { ...choices, includeContent: true } : choices;
  const genuine = compare === undefined ? undefined : await genuineReport(context, compare, options);
  const judging =
    bundle === undefined ? verifyChunks(context, chunks, options) : bundled(cli, context, chunks, options, bundle);
  if (!needsContent && !reply) return yield* judging;

  for await (const judged of judging) {
    yield noteReports(context, judged).map((whole) => {
      const report = {
        ...(choices.includeContent ? whole : withoutContent(whole)),
        comparison: genuine && compareReports(whole, genuine),
      };
      return { verdict: report.verdict, json: JSON.stringify(reply ? withReply(cli, report) : report) };
    });
  }
}
