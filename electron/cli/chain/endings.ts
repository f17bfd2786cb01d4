import { Option, type Command } from 'commander';
import type { Review } from '@shared/review';
import { partyInput } from '../inputs';
import type { DefineCommand, Invocation } from '../invocation';
import { signAndReport } from '../review';
import { asOption, attributeOption, decisionOption } from './options';

export interface EndingOptions {
  as: string;
  attribute?: string;
  reason?: string;
  decision?: string;
}

export const reasonOption = (): Option => new Option('--reason <text>', 'why, for the journal');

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

export function defineSuspension(act: 'suspend' | 'resume', description: string): DefineCommand {
  const decision =
    act === 'resume'
      ? new Option('--decision <reference>', 'the decision on which this rests, for the journal')
      : undefined;
  return (command, cli) => {
    addEndingOptions(command.description(description), 'its accreditor', decision).action(
      (did: string, options: EndingOptions) =>
        endAll(cli, async () => cli.call(`endings.${act}`, { ...options, did: await partyInput(cli, did) })),
    );
  };
}
