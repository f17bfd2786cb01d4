import { inviteAndHandOver } from '../chain/hand-over';
import {
  addParticularsOptions,
  asOption,
  attributeOption,
  outOption,
  particularsInput,
  partyInput,
  type ParticularsOptions,
} from '../chain/options';
import type { DefineCommand } from '../invocation';

export const define: DefineCommand = (command, cli) => {
  command
    .description('sign an accreditation again with another legal name or identifier, on the same terms')
    .argument('<did>', "the organisation's DID, name, register number or card file")
    .addOption(asOption('the accreditor'))
    .addOption(attributeOption());
  addParticularsOptions(command)
    .addOption(outOption())
    .action((did: string, options: ParticularsOptions & { as: string; attribute?: string; out?: string }) =>
      inviteAndHandOver(cli, options.out, async () =>
        cli.call('chain.rename', {
          as: options.as,
          did: await partyInput(cli, did),
          attribute: options.attribute,
          ...particularsInput(options),
        }),
      ),
    );
};
