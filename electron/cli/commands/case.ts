import type { Command } from 'commander';
import { partyText } from '@app/timestamps/cases/participant';
import type { NewEvent } from '@shared/api/cases';
import { TrustdeskError } from '@shared/errors/index';
import type { Review } from '@shared/review';
import { moment } from '../arguments';
import { noteReach, OFFLINE } from '../evidence/arguments';
import { caseLine, caseLines } from '../evidence/lines';
import { fileInput, partyInput } from '../inputs';
import { subcommand, type DefineCommand } from '../invocation';
import { finishInterruptedJobs, ownJob, runReview } from '../review';

type EntryOptions = Pick<NewEvent, 'as' | 'title' | 'text' | 'metadata' | 'at' | 'proof'>;
type OpenOptions = EntryOptions & { id?: string; about?: string; attribute?: string; decisions: boolean };
type EventOptions = EntryOptions & { file?: string; reference?: string; origin?: string };

const withEntryOptions = (command: Command): Command =>
  command
    .option('--title <text>', 'a public title')
    .option('--text <text>', 'a public text')
    .option('--metadata <text>', 'metadata of your own, in place of the title and the text')
    .option('--at <time>', "a time of your own, in place of the block's", moment)
    .option('--proof <hash>', '32 bytes that stand for the proof of that time');

export const define: DefineCommand = (command, cli) => {
  command.description('keep a public case file with other organisations, in Track and Trace');

  const signing = (usage: string, description: string): Command =>
    subcommand(command, usage, description).requiredOption('--as <name>', 'the identity that signs');

  async function namer(): Promise<(did: string) => string> {
    const context = await cli.context();
    return (did) => partyText(context, did);
  }

  /** Prints the case file as the change has left it. */
  async function change(plan: () => Promise<Review>, done: string): Promise<void> {
    const { result } = await ownJob(cli, plan);
    const file = await cli.call('cases.get', { id: (result as { id: string }).id });
    cli.out.result(file, `${done} case file ${file.id}.`);
  }

  subcommand(command, 'list', "list this workspace's case files, and the others that the mirror holds")
    .option('--of <did>', 'only those that this party has access to')
    .option(...OFFLINE)
    .action(async ({ of, offline }: { of?: string; offline?: boolean }) => {
      await cli.context({ offline });
      const { items, ...reach } = await cli.call('cases.list', { offline, of: of && (await partyInput(cli, of)) });
      const name = await namer();
      cli.out.list(items, (file) => caseLine(file, name), 'No case files.');
      noteReach(cli, reach);
    });

  subcommand(
    command,
    'show <case>',
    'show its events and who has access; CASE is its id, the first 8 digits of that, or its title',
  )
    .option(...OFFLINE)
    .action(async (id: string, options: { offline?: boolean }) => {
      await cli.context(options);
      const file = await cli.call('cases.get', { id, ...options });
      cli.out.result(file, caseLines(file, await namer()));
      noteReach(cli, file);
    });

  signing('allow <did>', 'as the Support Office, allow an organisation to open case files')
    .option('--withdraw', 'take that back')
    .option('--credential <file>', "the signer's authorisation to onboard, unless it is a TAO")
    .action(async (did: string, options: { as: string; withdraw?: boolean; credential?: string }) => {
      const credential = options.credential === undefined ? undefined : await fileInput(cli, options.credential);
      const input = { as: options.as, party: await partyInput(cli, did), allowed: !options.withdraw, credential };
      await finishInterruptedJobs(cli);
      const { review } = await cli.call('cases.allow', input);
      if (review) await runReview(cli, review);
      const { allowed } = input;
      cli.out.result(
        { party: did, allowed, changed: review !== undefined },
        `${did} ${allowed ? 'may' : 'may not'} open case files.`,
      );
    });

  withEntryOptions(signing('open', 'open a case file'))
    .option('--about <did>', 'the organisation whose accreditation it is about')
    .option('--attribute <id>', 'which accreditation, if it has several')
    .option('--no-decisions', 'do not add the decisions so far as events')
    .option('--id <hash>', 'its id (default: a random one)')
    .action(async ({ about: did, attribute: attributeId, ...options }: OpenOptions) => {
      if (did === undefined && attributeId !== undefined)
        throw new TrustdeskError('INVALID_INPUT', '--attribute goes with --about.');
      const about = did === undefined ? undefined : { party: await partyInput(cli, did), attributeId };
      await change(() => cli.call('cases.open', { ...options, about }), 'Opened');
    });

  withEntryOptions(signing('event <case>', 'add an event'))
    .option('--file <file>', 'a file that it refers to; only its SHA-256 is written')
    .option('--reference <text>', "unique in the case file (default: the file's hash, else a random one)")
    .option('--origin <text>', 'where it comes from')
    .action(async (id: string, { file: path, ...options }: EventOptions) => {
      const file = path === undefined ? undefined : await fileInput(cli, path);
      await change(() => cli.call('cases.addEvent', { id, file, ...options }), 'Added an event to');
    });

  signing('decisions <case>', "add the registry's decisions on its accreditation that it lacks").action(
    async (id: string, { as }: { as: string }) => {
      await finishInterruptedJobs(cli);
      const { review } = await cli.call('cases.addDecisions', { as, id });
      if (review) await change(() => Promise.resolve(review), 'Recorded the decisions in');
      else cli.out.text('Every decision is recorded already.');
    },
  );

  for (const [verb, description, done] of [
    ['grant', 'let a did:ebsi or a secp256k1 did:key write', 'Granted access to'],
    ['revoke', 'revoke access that you granted', 'Revoked access to'],
  ] as const) {
    signing(`${verb} <case> <did>`, description)
      .option('--delegate', 'the right to let others write, in place of the right to write')
      .action(async (id: string, did: string, { as, delegate }: { as: string; delegate?: boolean }) => {
        const [party, permission] = [await partyInput(cli, did), delegate ? 'delegate' : 'write'] as const;
        await change(() => cli.call(`cases.${verb}`, { as, id, party, permission }), done);
      });
  }

  signing('remove <case>', 'as its creator, remove it; the ledger keeps its history').action(
    (id: string, { as }: { as: string }) => change(() => cli.call('cases.remove', { as, id }), 'Removed'),
  );
};
