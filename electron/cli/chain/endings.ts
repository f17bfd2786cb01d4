import { Option, type Command } from 'commander';
import type { Job } from '@shared/api/jobs';
import { hasCode } from '@shared/errors/index';
import type { Review } from '@shared/review';
import type { DefineCommand, Invocation } from '../invocation';
import { ownJob, runReview } from '../review';
import { asOption, attributeOption, decisionOption, partyInput } from './options';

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

/** An earlier run's job covers only what was held then, so the registry is asked again what is left. */
export async function endAll(cli: Invocation, plan: () => Promise<Review>): Promise<Job> {
  const earlier = await ownJob(cli);
  let review: Review;
  try {
    review = await plan();
  } catch (error) {
    if (earlier && hasCode(error, 'NO_SUCH_ACCREDITATION', 'GRANT_NOT_PERMITTED')) return earlier;
    throw error;
  }
  return runReview(cli, review);
}

export function defineSuspension(act: 'suspend' | 'resume', description: string): DefineCommand {
  const decision =
    act === 'resume'
      ? new Option('--decision <reference>', 'the decision on which this rests, for the journal')
      : undefined;
  return (command, cli) => {
    addEndingOptions(command.description(description), 'its accreditor', decision).action(
      async (did: string, options: EndingOptions) => {
        const plan = async () => cli.call(`endings.${act}`, { ...options, did: await partyInput(cli, did) });
        const job = await endAll(cli, plan);
        cli.out.result(job, `${job.title.replace(/^\w+/, act === 'resume' ? 'Resumed' : 'Suspended')}.`);
      },
    );
  };
}
