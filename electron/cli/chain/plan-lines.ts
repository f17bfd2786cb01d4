import type { Plan, PlanAction } from '@shared/chain';
import { describeSettledRows, nameAndDid } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import type { Invocation } from '../invocation';

export const actionLine = (planned: PlanAction): string =>
  `${planned.action.padEnd(9)} ${nameAndDid(planned)}: ${planned.summary}`;

/** Says what is not an action, and throws if a row is bad. */
export function reportPlan(cli: Invocation, plan: Plan, file: string): void {
  const { problems, notes } = plan;
  cli.out.note(notes);
  if (problems.length > 0) {
    const lines = problems.map(({ line, message }) => `Line ${line}: ${message}`);
    throw new TrustdeskError(
      'CHAIN_FILE_INVALID',
      [`${file} has ${plural(problems.length, 'bad row')}.`, ...lines].join('\n'),
    );
  }
  cli.out.note(describeSettledRows(plan) || []);
}
