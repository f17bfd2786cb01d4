import { prepareFolder, writeInvitations } from '../chain/hand-over';
import { asOption } from '../chain/options';
import { actionLine, reportPlan } from '../chain/plan-lines';
import { fileInput } from '../inputs';
import type { DefineCommand } from '../invocation';
import { earlierJob, runReview } from '../review';

export const define: DefineCommand = (command, cli) => {
  command
    .description('carry out a chain file as one resumable job, and write the invitations')
    .argument('<file>', 'YAML, or CSV with the columns did, role and type')
    .addOption(asOption('the accreditor'))
    .option('--out <folder>', 'where the invitations go', 'invitations')
    .action(async (chainFile: string, { as, out }: { as: string; out: string }) => {
      // Planning again finds what that job did, and its invitations among the open ones.
      await earlierJob(cli);
      const { plan, review, invitations } = await cli.call('chain.apply', {
        as,
        file: await fileInput(cli, chainFile),
      });
      reportPlan(cli, plan, chainFile);
      if (invitations.length > 0) prepareFolder(out);
      if (review) await runReview(cli, review);
      const files = await writeInvitations(cli, invitations, out);
      for (const action of plan.actions) {
        cli.out.result({ ...action, file: files.get(action.invitation ?? '') }, actionLine(action));
      }
    });
};
