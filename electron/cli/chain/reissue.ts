import type { DefineCommand } from '../invocation';
import { inviteAndHandOver } from './hand-over';
import { asOption, attributeOption, expiresOption, outOption, partyInput } from './options';

interface Options {
  as: string;
  attribute?: string;
  expires?: string;
  out?: string;
}

/** A command that offers an accreditation's terms again, for a new period. */
export function defineReissue(method: 'chain.renew' | 'chain.reinstate', description: string): DefineCommand {
  return (command, cli) => {
    command
      .description(description)
      .argument('<did>', "the organisation's DID, name or card file")
      .addOption(asOption('the accreditor'))
      .addOption(attributeOption())
      .addOption(expiresOption())
      .addOption(outOption())
      .action((did: string, { out, ...options }: Options) =>
        inviteAndHandOver(cli, out, async () => cli.call(method, { ...options, did: await partyInput(cli, did) })),
      );
  };
}
