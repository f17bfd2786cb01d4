import { asOption } from '../chain/options';
import { actionLine, reportPlan } from '../chain/plan-lines';
import { fileInput } from '../inputs';
import type { DefineCommand } from '../invocation';

export const define: DefineCommand = (command, cli) => {
  command
    .description('compare a chain file with the registry, and list what `apply` would do')
    .argument('<file>', 'YAML, or CSV with the columns did, role and type')
    .addOption(asOption('the accreditor'))
    .option('--check', 'exit with 1 if the registry differs from the file')
    .action(async (path: string, { as, check }: { as: string; check?: boolean }) => {
      const plan = await cli.call('chain.plan', { as, file: await fileInput(cli, path) });
      for (const action of plan.actions) cli.out.result(action, actionLine(action));
      reportPlan(cli, plan, path);
      if (check && plan.actions.length > 0) cli.record('refused');
      if (plan.unfinishedJob)
        cli.out.note('An unfinished `apply` has yet to invite some of these. See `trustdesk tx list`.');
    });
};
