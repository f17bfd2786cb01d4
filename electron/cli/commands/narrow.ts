import { inviteAndHandOver } from '../chain/hand-over';
import {
  addParticularsOptions,
  addScopeOptions,
  particularsInput,
  type ParticularsOptions,
  asOption,
  attributeOption,
  outOption,
  partyInput,
  scopeInput,
  type ScopeOptions,
} from '../chain/options';
import type { DefineCommand } from '../invocation';

interface Options extends ScopeOptions, ParticularsOptions {
  as: string;
  attribute?: string;
  out?: string;
}

export const define: DefineCommand = (command, cli) => {
  command
    .description('revoke an accreditation and offer a narrower one; the options say what remains')
    .argument('<did>', "the organisation's DID, name or card file")
    .addOption(asOption('the accreditor'))
    .addOption(attributeOption());
  addParticularsOptions(addScopeOptions(command))
    .addOption(outOption())
    .action((did: string, { as, attribute, out, ...scope }: Options) =>
      inviteAndHandOver(cli, out, async () =>
        cli.call('chain.narrow', {
          as,
          attribute,
          did: await partyInput(cli, did),
          ...scopeInput(scope),
          ...particularsInput(scope),
        }),
      ),
    );
};
