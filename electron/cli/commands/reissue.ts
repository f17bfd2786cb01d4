import { addEndingOptions, type EndingOptions } from '../chain/endings';
import { inviteAndHandOver } from '../chain/hand-over';
import { outOption } from '../chain/options';
import { partyInput } from '../inputs';
import type { DefineCommand } from '../invocation';

export const define: DefineCommand = (command, cli) => {
  addEndingOptions(command, 'its accreditor')
    .description('offer an accreditation again on the same terms, with the status entry that suspending needs')
    .addOption(outOption())
    .action((did: string, { out, ...options }: EndingOptions & { out?: string }) =>
      inviteAndHandOver(cli, out, async () =>
        cli.call('endings.reissue', { ...options, did: await partyInput(cli, did) }),
      ),
    );
};
