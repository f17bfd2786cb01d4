import { Option, type Command } from 'commander';
import type { Review } from '@shared/review';
import { partyInput } from '../inputs';
import type { DefineCommand, Invocation } from '../invocation';
import { signAndReport } from '../review';
import { asOption, attributeOption, decisionOption, reasonOption } from './options';

export interface EndingOptions {
  as: string;
  attribute?: string;
  reason?: string;
  decision?: string;
}

export const restateOption = (): Option =>
  new Option('--restate', 'also if it is revoked already, and this makes the ending milder');

export function addEndingOptions(command: Command, who: string, decision = decisionOption()): Command {
  return command
    .argument('<did>', "the organisation's DID, name or card file")
    .addOption(asOption(who))
    .addOption(attributeOption())
    .addOption(reasonOption())
    .addOption(decision);
}

export function endAll(cli: Invocation, plan: () => Promise<Review>): Promise<void> {
  return signAndReport(cli, plan, { earlierCounts: 'if nothing is left' });
}

const SUSPENSIONS = {
  suspend: "suspend an organisation's accreditations, until they are resumed",
  resume: 'lift a suspension; the term stays, and there is nothing to accept',
};

/** The commands that suspend and resume. */
export const define: DefineCommand = (command, cli) => {
  const act = command.name() as keyof typeof SUSPENSIONS;
  const forJournal = new Option('--decision <reference>', 'the decision on which this rests, for the journal');
  addEndingOptions(command, 'its accreditor', act === 'resume' ? forJournal : undefined)
    .description(SUSPENSIONS[act])
    .action((did: string, options: EndingOptions) =>
      endAll(cli, async () => cli.call(`endings.${act}`, { ...options, did: await partyInput(cli, did) })),
    );
};
