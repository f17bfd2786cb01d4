import type { Plan, PlanAction } from '@shared/chain';
import { nameAndDid } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import type { Invocation } from '../invocation';

export const actionLine = (planned: PlanAction): string =>
  `${planned.action.padEnd(9)} ${nameAndDid(planned)}: ${planned.summary}`;

/** Says what is not an action, and throws if a row is bad. */
export function reportPlan(
  cli: Invocation,
  { actions, satisfied, pending, problems, notes }: Plan,
  file: string,
): void {
  cli.out.note(notes);
  if (problems.length > 0) {
    const lines = problems.map(({ line, message }) => `Line ${line}: ${message}`);
    throw new TrustdeskError(
      'CHAIN_FILE_INVALID',
      [`${file} has ${plural(problems.length, 'bad row')}.`, ...lines].join('\n'),
    );
  }
  const todo = actions.length > 0 ? plural(actions.length, 'action') : 'Nothing to do';
  cli.out.note(
    `${todo}. ${plural(satisfied, 'row is', 'rows are')} as the registry has it, and ${plural(pending, 'waits', 'wait')} to be accepted.`,
  );
}
