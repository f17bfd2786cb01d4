import { createReadStream, existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { Option, type Command } from 'commander';
import { credentialIdsIn } from '@app/governance/credentials/token-ids';
import { describeCredential, requireCredential } from '@app/governance/status/register';
import { fileExchange } from '@app/workspace/files/exchange';
import { readUserFile, writeUserFile } from '@app/workspace/files/user-files';
import type { Input } from '@shared/api/index';
import type { FileHandle } from '@shared/api/operation';
import type { IssuedCredential, JudgedCredential, StatusChange } from '@shared/credentials';
import { wholeNumber } from '../arguments';
import { withKindOptions, type KindOptions } from '../credential-options';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { finishInterruptedJobs, ownJob, runReview } from '../review';

type Filter = Pick<Input<'credentials.list'>, 'as' | 'search' | 'state' | 'batch'>;

const MAX_TOKEN_FILE_BYTES = 64 * 1024 * 1024;
const CHANGES: Record<StatusChange, string> = {
  revoke: 'revoke credentials for good',
  suspend: 'make credentials fail verification until they are resumed',
  resume: 'end a suspension',
};

function withFilter(command: Command): Command {
  return command
    .option('--as <name>', "only this issuer's")
    .option('--search <words>', 'in the id, the holder, the type or the claims')
    .addOption(new Option('--state <state>').choices(['active', 'suspended', 'revoked', 'expired']))
    .option('--batch <id>', 'only those of one run of `issue`');
}

function stateText({ state, expired, published, verdict }: IssuedCredential & Partial<JudgedCredential>): string {
  if (!published) return `${state} (not yet published)`;
  if (state !== 'active') return state + (verdict === 'valid' ? ' (not yet published)' : '');
  return expired ? 'expired' : verdict && verdict !== 'valid' ? verdict : state;
}

function rowOf(credential: IssuedCredential): string[] {
  const { id, types, subject, subjectName, issuer, issuedAt } = credential;
  return [id, issuedAt.slice(0, 10), issuer.name, types.join('+'), stateText(credential), subjectName ?? subject];
}

/** An argument is an id, or a file with the tokens themselves. */
async function idsIn(cli: Invocation, argument: string): Promise<string[]> {
  if (argument !== '-' && !existsSync(argument)) return [argument];
  return credentialIdsIn(await cli.context(), await readUserFile(argument, MAX_TOKEN_FILE_BYTES), argument);
}

async function deliver(cli: Invocation, handle: FileHandle, out: string | undefined): Promise<void> {
  const content = createReadStream(fileExchange(await cli.context()).pathOf(handle));
  if (out) {
    await writeUserFile(out, content);
    return cli.out.result({ file: out }, `Wrote ${out}.`);
  }
  for await (const line of createInterface(content)) {
    const text = line.replace(/^\uFEFF/, '');
    cli.out.result({ line: text }, text);
    await cli.out.drained();
  }
}

async function changeStatus(
  cli: Invocation,
  change: StatusChange,
  given: string[],
  reason: string | undefined,
): Promise<void> {
  const ids = (await Promise.all(given.map((argument) => idsIn(cli, argument)))).flat();
  await finishInterruptedJobs(cli);
  const review = await cli.call('credentials.changeStatus', { ids, change, reason });
  if (review) await runReview(cli, review);
  const context = await cli.context();
  const credentials = ids.map((id) => describeCredential(context, requireCredential(context, id)));
  cli.out.table(credentials, rowOf);

  const behind = new Set(credentials.filter(({ published }) => !published).map(({ statusListId }) => statusListId));
  if (behind.size === 0)
    return cli.out.note(review ? 'The published list shows the change.' : 'Nothing had to change.');
  for (const { id, problem, state } of await cli.call('credentials.statusLists', {})) {
    if (!behind.has(id)) continue;
    cli.out.note(`Verifiers do not see the change yet. ${problem ?? ''}`);
    cli.out.note(
      state === 'unsigned'
        ? `Run this again when the host answers. If its copy is gone for good, run \`trustdesk status-list sign ${id} --host-lost\`.`
        : 'Host what `trustdesk status-list export` writes, then run `trustdesk status-list check`.',
    );
  }
  cli.record('unavailable');
}

export const define: DefineCommand = (command, cli) => {
  command.description('the register of issued credentials: list, export, revoke, suspend, resume');

  withFilter(subcommand(command, 'list', 'list them, newest first'))
    .option('--limit <count>', 'at most this many', wholeNumber(1, 1000), 100)
    .action(async (options: Filter & { limit: number }) => {
      const { items, total } = await cli.call('credentials.list', options);
      cli.out.table(items, rowOf);
      if (total === 0) cli.out.text('There is no such credential in the register.');
      if (total > items.length)
        cli.out.note(`These are ${items.length} of ${total}. \`trustdesk credential export\` gives all.`);
    });

  subcommand(command, 'show <id>', 'show one with its claims and its token').action(async (argument: string) => {
    for (const id of await idsIn(cli, argument)) {
      const { credential, claims, token } = await cli.call('credentials.get', { id });
      const lines = [
        rowOf(credential).join('  '),
        credential.summary,
        ...JSON.stringify(claims, null, 2).split('\n'),
        token,
      ];
      cli.out.result({ ...credential, claims, token }, lines);
    }
  });

  withFilter(subcommand(command, 'export', 'write the register as CSV, or its tokens one a line'))
    .addOption(new Option('--format <format>').choices(['csv', 'jwt']).default('jwt'))
    .option('--out <file>', 'write it here (default: standard output)')
    .action(async ({ out, ...query }: Filter & { format: 'csv' | 'jwt'; out?: string }) =>
      deliver(cli, await cli.call('credentials.export', query), out),
    );

  withKindOptions(subcommand(command, 'template', 'write the header of a CSV file for `issue --csv`'))
    .option('--out <file>', 'write it here (default: standard output)')
    .action(async ({ type: types, out, ...kind }: KindOptions & { out?: string }) =>
      deliver(cli, await cli.call('credentials.template', { ...kind, types }), out),
    );

  subcommand(command, 'timestamp', "put each credential's hash on the ledger, so that its date can be proved")
    .requiredOption('--as <name>', 'the issuer')
    .option('--batch <id>', 'only those of one run of `issue`')
    .action(async (options: { as: string; batch?: string }) => {
      const job = await ownJob(cli, () => cli.call('timestamps.stampRegister', options), 'if nothing is left');
      if (job) cli.out.result(job, `Done: ${job.title}`);
      else cli.out.note('The register holds no credential without a timestamp, so nothing was signed.');
    });

  for (const change of ['revoke', 'suspend', 'resume'] as const) {
    subcommand(command, change, CHANGES[change])
      .argument('<id...>', 'an id, the start of one, or a file of tokens')
      .option('--reason <text>', 'why, for the register and the journal')
      .action((ids: string[], { reason }: { reason?: string }) => changeStatus(cli, change, ids, reason));
  }
};
