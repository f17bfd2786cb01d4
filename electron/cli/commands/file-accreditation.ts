import { reinstateOption } from '../chain/options';
import { fileInput } from '../inputs';
import type { DefineCommand } from '../invocation';
import { signAndReport } from '../review';

export const define: DefineCommand = (command, cli) => {
  command
    .description('store an accreditation that you signed, for its subject (Trusted Issuers Registry v4 only)')
    .argument('<file>', 'the accreditation, as a JWT')
    .requiredOption('--as <name>', 'the TAO or RootTAO that issued it')
    .option('--replaces <id>', 'the attribute to revise (default: the one that it names, else a new one)')
    .addOption(reinstateOption())
    .action(async (path: string, options: { as: string; replaces?: string; reinstate?: boolean }) => {
      const file = await fileInput(cli, path);
      await signAndReport(cli, () => cli.call('attributes.file', { ...options, file }));
    });
};
