import { endAll, type EndingOptions } from '../chain/endings';
import { prepareFolder, writeInvitations } from '../chain/hand-over';
import { asOption, decisionOption, reasonOption } from '../chain/options';
import { partyInput } from '../inputs';
import type { DefineCommand } from '../invocation';
import { earlierJob, runReview } from '../review';

interface Options extends Omit<EndingOptions, 'attribute'> {
  from: string;
  out: string;
  finish?: boolean;
}

export const define: DefineCommand = (command, cli) => {
  command
    .description('move organisations to another accreditor, with no moment in which they are unaccredited')
    .argument('<did...>', "each one's DID, name or card file")
    .requiredOption('--from <did>', 'their present accreditor')
    .addOption(asOption('the accreditor that takes them over; with --finish, the old one or the RootTAO'))
    .option('--out <folder>', 'where the invitations go', 'invitations')
    .option('--finish', 'retire the old accreditations, once the new ones are accepted')
    .addOption(reasonOption())
    .addOption(decisionOption())
    .action(async (written: string[], { out, finish, from, ...options }: Options) => {
      const dids = await Promise.all(written.map((did) => partyInput(cli, did)));
      const input = { ...options, dids, from: await partyInput(cli, from) };
      if (finish) return endAll(cli, () => cli.call('endings.finishTransfer', input));
      // Planning again finds what that job did, and its invitations among the open ones.
      await earlierJob(cli);
      const { review, invitations } = await cli.call('endings.transfer', input);
      if (invitations.length > 0) prepareFolder(out);
      if (review) await runReview(cli, review);
      const files = await writeInvitations(cli, invitations, out);
      const waiting = invitations.length > 0 ? (await cli.call('chain.invitations', { ids: invitations })).items : [];
      for (const { id, did, name = did, attributeId, stage } of waiting) {
        const file = files.get(id);
        cli.out.result({ id, did, attributeId, stage, file }, `${name}  ${file}`);
      }
      const when = waiting.length > 0 ? 'Once they have accepted' : 'All have accepted. When it suits';
      cli.out.note(`${when}, the old accreditor or the RootTAO runs this with --finish. Until then both stand.`);
    });
};
