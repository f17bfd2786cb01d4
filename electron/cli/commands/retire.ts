import { addEndingOptions, endAll, restateOption, type EndingOptions } from '../chain/endings';
import { dateArgument } from '../chain/options';
import { partyInput } from '../inputs';
import type { DefineCommand } from '../invocation';

interface Options extends EndingOptions {
  since?: string;
  successor?: string;
  restate?: boolean;
}

export const define: DefineCommand = (command, cli) => {
  addEndingOptions(command, 'its accreditor, or the RootTAO above it')
    .description('end the accreditations of an organisation that has closed or merged in good standing')
    .option('--since <time>', 'when it closed (default: now)', dateArgument)
    .option('--successor <did>', 'the organisation that carries on its work')
    .addOption(restateOption())
    .action(async (did: string, { successor, ...options }: Options) => {
      const parties = { did: await partyInput(cli, did), successor: successor && (await partyInput(cli, successor)) };
      await endAll(cli, () => cli.call('endings.retire', { ...options, ...parties }));
    });
};
