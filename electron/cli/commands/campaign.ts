import { Option, type Command } from 'commander';
import { assertWritable } from '@app/workspace/files/user-files';
import type { Input } from '@shared/api/index';
import { isWaiting, type Campaign, type CampaignKind } from '@shared/campaigns';
import { dayOf, nameAndDid, nameOf } from '@shared/chain-words';
import { contactText } from '@shared/directory';
import { plural } from '@shared/text';
import { textOf, valueAt } from '@trust/json';
import { prepareFolder, writeInvitations } from '../chain/hand-over';
import { asOption, dayOption, decisionOption, expiresOption } from '../chain/options';
import { partyInput, saveFile } from '../inputs';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { earlierJob, runReview } from '../review';

type StartOptions = Omit<Input<'campaign.start'>, 'kind' | 'dids'> & { out: string; dryRun?: boolean };

const LAST_SEEN = 'The registry did not answer, so this is as it was last seen.';
const WHO = 'only these organisations';

const partiesOf = async (cli: Invocation, names: string[]) =>
  names.length > 0 ? Promise.all(names.map((name) => partyInput(cli, name))) : undefined;

function campaignLine({ id, title, accepted, total, deadline }: Campaign): string {
  const next = deadline ? `; the next deadline is ${dayOf(deadline)}` : '';
  return `${id.slice(0, 8)}  ${title}: ${accepted} of ${total} accepted${next}`;
}

async function listDue(cli: Invocation, kind: CampaignKind, names: string[], { as, before }: StartOptions) {
  const dids = await partiesOf(cli, names);
  const { items, others, offline } = await cli.call('campaign.due', { as, kind, before, dids });
  for (const due of items)
    cli.out.result(
      due,
      `${nameAndDid(due)}: until ${dayOf(due.expires ?? 'no end')}, signed with the key ${due.keyId}`,
    );
  for (const { about, ...other } of others) {
    const whose = about ? ` (${nameAndDid(about)})` : '';
    cli.out.result({ ...other, about }, `The ${other.kind} ${other.id}${whose}, signed with the key ${other.keyId}`);
  }
  if (items.length + others.length === 0) cli.out.text('There is none.');
  if (offline) cli.noteUnavailable(LAST_SEEN);
}

async function start(cli: Invocation, kind: CampaignKind, names: string[], options: StartOptions): Promise<void> {
  const { as, before, expires, deadline, decision, out, dryRun } = options;
  if (dryRun) return listDue(cli, kind, names, options);
  let id = textOf(valueAt((await earlierJob(cli))?.result, 'campaign'));
  if (!id) {
    const input = { as, kind, before, expires, deadline, decision, dids: await partiesOf(cli, names) };
    const { review, campaign, invitations, skipped, notes } = await cli.call('campaign.start', input);
    if (invitations.length > 0) prepareFolder(out);
    if (review) await runReview(cli, review);
    else cli.out.note(invitations.length > 0 ? 'Each has its invitation already.' : 'There is nothing to sign.');
    cli.out.note(skipped.map((one) => `${nameAndDid(one)} was left out. ${one.reason}`));
    cli.out.note(notes);
    if (skipped.length + notes.length > 0) cli.record('refused');
    if (!campaign) return void (await writeInvitations(cli, invitations, out));
    id = campaign;
  }
  const { members, offline: _, ...campaign } = await cli.call('campaign.show', { id, refresh: false });
  prepareFolder(out);
  const waiting = members.filter(isWaiting).map(({ invitation }) => invitation);
  await writeInvitations(cli, waiting, out);
  cli.out.result(campaign, campaignLine(campaign));
}

function defineStart(command: Command, cli: Invocation, kind: CampaignKind): Command {
  return command
    .argument('[did...]', WHO)
    .addOption(asOption('the accreditor'))
    .addOption(dayOption('--deadline <date>', 'when they should have accepted, if that is before their term ends'))
    .addOption(new Option('--out <folder>', 'where the invitations go').default('invitations'))
    .option('--dry-run', 'only list what is due')
    .action((names: string[], options: StartOptions) => start(cli, kind, names, options));
}

export const define: DefineCommand = (command, cli) => {
  command.description('renew or sign again many accreditations at once, and follow each to its acceptance');

  defineStart(subcommand(command, 'renew', 'renew what ends before a day, with one review'), cli, 'renew')
    .addOption(dayOption('--before <date>', 'choose what ends before this'))
    .addOption(expiresOption())
    .addOption(decisionOption());
  defineStart(
    subcommand(command, 'resign', 'sign again, on unchanged terms, what a key that has ended signed'),
    cli,
    'resign',
  );

  subcommand(command, 'list', 'list the campaigns, as they were last seen').action(async () => {
    cli.out.list(await cli.call('campaign.list', {}), campaignLine, 'There are none.');
  });

  subcommand(command, 'show <id>', 'ask the registry how far each organisation has come').action(async (id: string) => {
    const { members, offline, ...campaign } = await cli.call('campaign.show', { id });
    cli.out.text(campaignLine(campaign));
    cli.out.table(members, (member) => [
      nameOf(member),
      member.stage,
      isWaiting(member) && member.deadline ? `by ${dayOf(member.deadline)}` : '',
      member.reminders.length > 0 ? `reminded ${member.reminders.map(dayOf).join(', ')}` : '',
      contactText(member),
    ]);
    if (offline) cli.noteUnavailable(LAST_SEEN);
  });

  subcommand(command, 'chase <id>', 'write those who have yet to accept, with contacts and deadlines, as CSV')
    .option('--out <file>', 'where it goes', 'chase-list.csv')
    .action(async (id: string, { out }: { out: string }) => {
      assertWritable(out);
      const { file, count } = await cli.call('campaign.chaseList', { id });
      await saveFile(cli, file, out);
      cli.out.result({ file: out, count }, `Wrote ${plural(count, 'row')} to ${out}.`);
    });

  subcommand(command, 'messages <id>', 'write a mail to each who has yet to accept, with its invitation attached')
    .argument('[did...]', WHO)
    .option('--out <file>', 'the ZIP file that holds them', 'messages.zip')
    .action(async (id: string, names: string[], { out }: { out: string }) => {
      assertWritable(out);
      const dids = await partiesOf(cli, names);
      const { file, count, withoutAddress } = await cli.call('campaign.messages', { id, dids });
      await saveFile(cli, file, out);
      cli.out.result(
        { file: out, count, withoutAddress },
        `Wrote ${plural(count, 'message')} to ${out}. None was sent.`,
      );
      cli.out.note(withoutAddress.map((name) => `The directory has no mail address for ${name}.`));
    });

  subcommand(command, 'remind <id>', 'record that those who have yet to accept were reminded today')
    .argument('[did...]', WHO)
    .action(async (id: string, names: string[]) => {
      const reminded = await cli.call('campaign.remind', { id, dids: await partiesOf(cli, names) });
      cli.out.list(
        reminded,
        (member) => `Recorded reminder ${member.reminders.length} to ${nameOf(member)}.`,
        'The campaign waits for nobody.',
      );
    });
};
