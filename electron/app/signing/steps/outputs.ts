import type { Step } from '@app/workspace/steps';
import type { Intent, OutputReference } from '@ebsi/intents';
import { intentOf } from '@ebsi/writing/calls';
import { TrustdeskError } from '@shared/errors/index';
import type { Json } from '@shared/review';
import { isObject } from '@trust/json';
import { hexOf } from '@trust/records';

export function isReference(value: unknown): value is OutputReference {
  return isObject(value) && typeof value.$output === 'string' && Object.keys(value).length <= 2;
}

/** Replaces each reference to a step's output with that output. `find` gives undefined for a step it does not know. */
export function fillOutputs<Value extends Json | undefined>(
  value: Value,
  find: (stepId: string) => Json | undefined,
): Value {
  const fill = (part: Json | undefined): Json | undefined => {
    if (isReference(part)) {
      const output = find(part.$output);
      if (output === undefined) throw new TrustdeskError('INVALID_INPUT', `No earlier step is named ${part.$output}.`);
      if (output === '' && part.standIn !== undefined) return part.standIn;
      return part.hex ? hexOf(String(output)) : output;
    }
    if (Array.isArray(part)) return part.map((item) => fill(item) ?? null);
    if (isObject(part)) return Object.fromEntries(Object.entries(part).map(([key, item]) => [key, fill(item)]));
    return part;
  };
  return fill(value) as Value;
}

/** What an earlier step will make is left empty. */
export function plannedIntent(step: Step): Intent | undefined {
  if (step.kind !== 'transaction') return undefined;
  return intentOf({ ...step.call, args: fillOutputs(step.call.args, () => '') });
}
