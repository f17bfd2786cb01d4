import type { DefineCommand } from '../invocation';
import { inviteAndHandOver } from './hand-over';
import {
  addParticularsOptions,
  particularsInput,
  type ParticularsOptions,
  asOption,
  attributeOption,
  expiresOption,
  outOption,
  partyInput,
} from './options';

interface Options extends ParticularsOptions {
  as: string;
  attribute?: string;
  expires?: string;
  out?: string;
}

/** A command that offers an accreditation's terms again, for a new period. */
export function defineReissue(method: 'chain.renew' | 'chain.reinstate', description: string): DefineCommand {
  return (command, cli) => {
    addParticularsOptions(command)
      .description(description)
      .argument('<did>', "the organisation's DID, name or card file")
      .addOption(asOption('the accreditor'))
      .addOption(attributeOption())
      .addOption(expiresOption())
      .addOption(outOption())
      .action((did: string, { out, as, attribute, expires, ...particulars }: Options) =>
        inviteAndHandOver(cli, out, async () =>
          cli.call(method, {
            as,
            attribute,
            expires,
            ...particularsInput(particulars),
            did: await partyInput(cli, did),
          }),
        ),
      );
  };
}
