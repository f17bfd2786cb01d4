import type { Command } from 'commander';
import { partyInput } from '../inputs';
import type { DefineCommand } from '../invocation';
import { inviteAndHandOver } from './hand-over';
import {
  addParticularsOptions,
  addScopeOptions,
  asOption,
  attributeOption,
  expiresOption,
  outOption,
  particularsInput,
  scopeInput,
  type ParticularsOptions,
  type ScopeOptions,
} from './options';

type Options = ParticularsOptions & ScopeOptions & { as: string; attribute?: string; out?: string };

const withExpiry = (command: Command): Command => command.addOption(expiresOption());

/** The options for the terms that each act may change. */
const TERMS = { renew: withExpiry, reinstate: withExpiry, narrow: addScopeOptions, rename: (same: Command) => same };

/** A command that offers an accreditation again, with a change. */
export function defineChange(act: keyof typeof TERMS, description: string): DefineCommand {
  return (command, cli) => {
    command
      .description(description)
      .argument('<did>', "the organisation's DID, name, register number or card file")
      .addOption(asOption('the accreditor'))
      .addOption(attributeOption());
    addParticularsOptions(TERMS[act](command))
      .addOption(outOption())
      .action((did: string, { out, as, attribute, ...options }: Options) =>
        inviteAndHandOver(cli, out, async () => {
          const { expires } = options;
          const terms = act === 'narrow' ? scopeInput(options) : expires && { expires };
          const party = await partyInput(cli, did);
          return cli.call(`chain.${act}`, { as, attribute, did: party, ...terms, ...particularsInput(options) });
        }),
      );
  };
}
