import { asOption, fileInput } from '../chain/options';
import { actionLine, reportPlan } from '../chain/plan-lines';
import type { DefineCommand } from '../invocation';

export const define: DefineCommand = (command, cli) => {
  command
    .description('compare a chain file with the registry, and list what `apply` would do')
    .argument('<file>', 'YAML, or CSV with the columns did, role and type')
    .addOption(asOption('the accreditor'))
    .action(async (path: string, { as }: { as: string }) => {
      const plan = await cli.call('chain.plan', { as, file: await fileInput(cli, path) });
      if (plan.problems.length === 0) for (const action of plan.actions) cli.out.result(action, actionLine(action));
      reportPlan(cli, plan, path);
      if (plan.unfinishedJob) cli.out.note('An earlier `apply` is not finished. The next one finishes it first.');
    });
};
