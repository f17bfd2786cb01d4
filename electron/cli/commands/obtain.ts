import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Option, type Command } from 'commander';
import { assertWritable, readUserText, writeUserFile } from '@app/workspace/files/user-files';
import type { Input } from '@shared/api/index';
import { MAX_OFFER_LENGTH } from '@shared/api/issuance';
import { nameOf } from '@shared/chain-words';
import { DIALECTS, type Application } from '@shared/issuance';
import { plural } from '@shared/text';
import { duration, nonEmpty, repeatable } from '../arguments';
import { asOption, roleArgument } from '../chain/options';
import { fileInput } from '../inputs';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { MOST_LISTED } from '../issuance-options';
import { ask } from '../prompt';
import { finishInterruptedJobs, runReview, shortId } from '../review';

const POLL_MS = 5000;

interface FollowOptions {
  wait?: number;
  out?: string;
}

interface ObtainOptions
  extends FollowOptions, Pick<Input<'issuance.apply'>, 'as' | 'pin' | 'role' | 'dialect' | 'walletUrl'> {
  type?: string[];
  present?: string[];
}

async function settle(cli: Invocation, id: string, wait = 0): Promise<Application> {
  const deadline = Date.now() + wait * 1000;
  for (;;) {
    const { application, review } = await cli.call('issuance.advance', { id });
    const left = deadline - Date.now();
    if (review) await runReview(cli, review);
    else if (application.state !== 'waiting' || left <= 0 || cli.task.signal.aborted) return application;
    else {
      cli.out.progress({ message: application.next });
      await sleep(Math.min(POLL_MS, left), undefined, { signal: cli.task.signal }).catch(() => undefined);
    }
  }
}

async function follow(cli: Invocation, id: string, { wait, out }: FollowOptions): Promise<void> {
  const application = await settle(cli, id, wait);
  const { state, governs, next, fingerprint } = application;
  const obtained = await cli.call('issuance.obtained', { id });
  if (obtained.length === 0) {
    cli.out.result(application, next);
    cli.record(state === 'waiting' ? 'unavailable' : 'refused');
    if (state !== 'waiting') return;
    if (fingerprint) cli.out.note(`If it asks for the fingerprint of your signing key, that is ${fingerprint}.`);
    return cli.out.note(`Go on with \`trustdesk obtain resume ${shortId(application)}\`.`);
  }
  const tokens = obtained.map(({ token }) => token);
  if (out) await writeUserFile(out, `${tokens.join('\n')}\n`);
  const isWhole = state === 'done';
  const what = isWhole ? application.what : plural(tokens.length, 'credential');
  const said = [`${nameOf(application.applicant)} has obtained: ${what}.`, out ? `Wrote ${out}.` : isWhole && next]
    .filter(Boolean)
    .join(' ');
  const credentials = obtained.map(({ token, report }) => ({
    token,
    verdict: report.verdict,
    summary: report.summary,
  }));
  cli.out.result({ ...application, credentials }, governs || out ? said : tokens);
  if (!isWhole) {
    cli.out.note(next);
    cli.record('refused');
  }
  for (const { verdict, summary } of governs ? [] : credentials) {
    if (verdict === 'valid') continue;
    cli.out.note(`The credential is ${verdict}. ${summary}`);
    cli.record(verdict === 'invalid' ? 'refused' : 'unavailable');
  }
}

async function obtain(cli: Invocation, written: string, options: ObtainOptions): Promise<void> {
  const { as, role, type: types, dialect, walletUrl } = options;
  const asked = { as, role, types, dialect, walletUrl };
  if (options.out) assertWritable(options.out);
  const name = written === '-' ? 'Standard input' : written;
  const link = written === '-' || existsSync(written) ? await readUserText(written, MAX_OFFER_LENGTH, name) : written;
  await finishInterruptedJobs(cli);
  let { pin } = options;
  if (!pin && process.stdin.isTTY && (await cli.call('issuance.inspect', { link, dialect })).needsPin)
    pin = await ask('PIN:', { hidden: true });
  const present = await Promise.all((options.present ?? []).map((file) => fileInput(cli, file)));
  const { review, id } = await cli.call('issuance.apply', { ...asked, link, pin, present });
  await runReview(cli, review);
  await follow(cli, id, options);
}

const addFollowOptions = (command: Command): Command =>
  command
    .option('--wait <length>', 'wait this long for a decision, such as 10m (default: do not wait)', duration)
    .option('--out <file>', 'write the credentials here, one a line', nonEmpty);

export const define: DefineCommand = (command, cli) => {
  command.description('get a credential, onboarding or an accreditation from an issuer, and register it');

  addFollowOptions(command.command('from', { isDefault: true }))
    .description('take up an offer, or ask an issuer')
    .argument('<link>', "an offer's link, a file that holds one, or an issuer's URL (- for standard input)")
    .addOption(asOption('the identity that applies'))
    .option('--pin <digits>', "the offer's PIN", nonEmpty)
    .option('--role <role>', 'without an offer: ask to be a ti, tao or root, or only to onboard', roleArgument)
    .option('--type <type>', 'without an offer: the type of the credential, or one that the role is for', repeatable)
    .addOption(
      new Option('--dialect <dialect>', 'without an offer (default: ebsi where it is served)').choices(DIALECTS),
    )
    .option('--wallet-url <url>', "where /jwks lists our keys (default: this workspace's running gateway)", nonEmpty)
    .option('--present <file>', 'a credential to show if the issuer asks for it (may be repeated)', repeatable)
    .action((link: string, options: ObtainOptions) => obtain(cli, link, options));

  addFollowOptions(command.command('resume <id>'))
    .description('collect what was deferred, and finish registering it')
    .action(async (id: string, options: FollowOptions) => {
      if (options.out) assertWritable(options.out);
      await finishInterruptedJobs(cli);
      await follow(cli, id, options);
    });

  subcommand(command, 'list', 'show what this workspace has asked for').action(async () => {
    const page = await cli.call('issuance.applications', { limit: MOST_LISTED });
    cli.out.table(page.items, (item) => [shortId(item), item.state, nameOf(item.applicant), item.what, item.issuer]);
    if (page.total === 0) cli.out.text('Nothing has been asked for.');
    cli.out.noteUnlisted(page);
  });

  subcommand(command, 'forget <id>', 'delete an application, with the credentials that it brought').action(
    async (id: string) => {
      await cli.confirm(
        'Its credentials are deleted here, and one that is still to come cannot be collected.',
        'Forget it?',
      );
      await cli.call('issuance.forget', { id });
      cli.out.result({ id }, 'Forgotten.');
    },
  );
};
