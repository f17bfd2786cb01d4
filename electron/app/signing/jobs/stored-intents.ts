import type { Context } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import type { Intent } from '@ebsi/intents';
import { intentOf } from '@ebsi/writing/calls';
import type { StepRow } from '@store/outbox-store';
import { planOf, withOutputs } from './outbox';

/** Of a transaction step that its job has reached. Undefined for any other kind of step. */
function storedIntent(context: Context, row: StepRow): Intent | undefined {
  const step = planOf(row);
  if (step.kind !== 'transaction') return undefined;
  return intentOf({ ...step.call, args: withOutputs(context, row.jobId, step.call.args) });
}

/** What this workspace has had mined that names a DID or a key's id, oldest first. */
export function minedIntents(context: Context, naming: string): Intent[] {
  return outbox(context)
    .minedStepsNaming(naming)
    .flatMap((row) => storedIntent(context, row) ?? []);
}
