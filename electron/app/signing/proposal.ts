import type { ActionStep, Step, TransactionStep } from '@app/workspace/steps';
import type { Intent, OutputReference } from '@ebsi/intents';
import { callOf } from '@ebsi/writing/calls';
import type { Actor, Change, Json, Review } from '@shared/review';
import type { ActionName, TitledInput } from './steps/action-titles';

/** Usable where an intent allows it, as a step's `credential`, or anywhere in an action's input. */
export function outputOf(stepId: string): OutputReference {
  return { $output: stepId };
}

export interface WriteOptions extends Pick<TransactionStep, 'id' | 'keyId'> {
  /** Presented for the access token by a signer that the registry does not know yet. */
  credential?: string | OutputReference;
}

export function writeStep(
  { did, name }: Actor,
  intent: Intent<OutputReference>,
  { credential, ...options }: WriteOptions = {},
): TransactionStep {
  const access = credential === undefined ? {} : { access: { credential } };
  return { kind: 'transaction', signer: { did, name }, call: callOf(intent), ...access, ...options };
}

export function actionStep<Name extends ActionName, Input extends TitledInput<Name> & Json>(
  action: Name,
  input: Input,
  { id, signer }: Pick<ActionStep, 'id' | 'signer'> = {},
): ActionStep {
  return {
    kind: 'action',
    action,
    input,
    ...(id && { id }),
    ...(signer && { signer: { did: signer.did, name: signer.name } }),
  };
}

export interface Proposal extends Pick<Review, 'title' | 'summary' | 'confirmText'> {
  steps: Step[];
  changes?: Change[];
  warnings?: string[];
  /** The journal's "why". */
  reason?: string;
  /** Given to whoever reads the job, so nothing secret. Output references in it are filled in when the job is done. */
  result?: Json;
  /** For work that must not be done twice: a job stored after `afterJob` whose result holds `mark` voids the review. */
  exclusive?: { mark: Record<string, string | undefined>; afterJob: number };
}
