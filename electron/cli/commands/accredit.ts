import type { InvitedRole } from '@shared/chain';
import { inviteAndHandOver } from '../chain/hand-over';
import {
  addParticularsOptions,
  addScopeOptions,
  asOption,
  outOption,
  particularsInput,
  reinstateOption,
  roleArgument,
  scopeInput,
  type ParticularsOptions,
  type ScopeOptions,
} from '../chain/options';
import { partyInput } from '../inputs';
import type { DefineCommand } from '../invocation';

interface Options extends ScopeOptions, ParticularsOptions {
  as: string;
  role: InvitedRole;
  name?: string;
  reinstate?: boolean;
  out?: string;
}

export const define: DefineCommand = (command, cli) => {
  command
    .description('reserve an accreditation for an organisation, and write the invitation that it accepts')
    .argument('<did>', "its card file, its DID, or an identity's name")
    .addOption(asOption('the accreditor'))
    .requiredOption('--role <role>', 'ti, tao, root, or onboard to let it register its DID only', roleArgument);
  addParticularsOptions(addScopeOptions(command))
    .option('--name <name>', 'what to call the organisation in this workspace')
    .addOption(reinstateOption())
    .addOption(outOption())
    .action((did: string, { as, role, name, reinstate, out, ...scope }: Options) => {
      const input = { as, role, name, reinstate, ...scopeInput(scope), ...particularsInput(scope) };
      return inviteAndHandOver(cli, out, async () =>
        cli.call('chain.accredit', { ...input, invitee: await partyInput(cli, did) }),
      );
    });
};
