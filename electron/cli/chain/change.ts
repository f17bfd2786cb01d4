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

/** What each act does, and the options for the terms that it may change. */
const ACTS = {
  renew: ['extend an accreditation; credentials that cite it stay valid', withExpiry],
  reinstate: ['give a revoked accreditation back, with the scope and the term that it had', withExpiry],
  narrow: ['revoke an accreditation and offer a narrower one; the options say what remains', addScopeOptions],
  rename: [
    'sign an accreditation again with another legal name or identifier, on the same terms',
    (same: Command) => same,
  ],
} as const;

/** The commands that offer an accreditation again, with a change. */
export const define: DefineCommand = (command, cli) => {
  const act = command.name() as keyof typeof ACTS;
  const [description, addTermsOptions] = ACTS[act];
  command
    .description(description)
    .argument('<did>', "the organisation's DID, name, register number or card file")
    .addOption(asOption('the accreditor'))
    .addOption(attributeOption());
  addParticularsOptions(addTermsOptions(command))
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
