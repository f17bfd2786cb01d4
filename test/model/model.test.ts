import fc from 'fast-check';
import { it } from 'vitest';
import { GENERATIONS, type Generation } from '@shared/network';
import { ACTS, checkVerdicts, PRECONDITIONS, type Step } from './acts';
import { Model } from './model';
import { openWorld, type Fault } from './world';

const RUNS = Number(process.env.MODEL_RUNS ?? 1);
const STEPS = Number(process.env.MODEL_STEPS ?? 18);

const weighted = <Name extends string>(weights: Record<Name, number>) =>
  fc.noBias(
    fc.constantFrom(
      ...Object.entries<number>(weights).flatMap(([name, weight]) => Array<Name>(weight).fill(name as Name)),
    ),
  );

const faults: fc.Arbitrary<Fault> = fc.record({
  kind: weighted({ none: 3, 'not-found': 6, 'too-many': 1, 'server-error': 1, timeout: 1, lag: 1, kill: 2 }),
  match: weighted({ '': 1, '/attributes': 3, '/proxies': 3, '/identifiers': 1, Receipt: 1, Transaction: 1 }),
  nth: weighted({ 1: 4, 2: 2, 3: 1, 5: 1 }).map(Number),
  times: weighted({ 1: 2, 2: 1, 1000: 1 }).map(Number),
});

const steps: fc.Arbitrary<Step> = fc.record({
  act: weighted({
    ...{ issue: 3, suspend: 1, resume: 1, revokeCredential: 3, revokeAfterRollback: 2, upload: 1, rotate: 1 },
    ...{ backup: 1, restore: 1, revoke: 1, applyRevoking: 1, apply: 2, accreditAgain: 6, verifyInTrouble: 2, sync: 2 },
  }),
  pick: fc.nat(9),
  fault: faults,
});

const calmly = (act: Step['act']): Step => ({ act, pick: 0, fault: { kind: 'none', match: '', nth: 1, times: 1 } });

async function live(generation: Generation, sequence: Step[]) {
  const world = await openWorld(generation);
  const model = new Model(generation === 'core');
  const done: Step[] = [];
  try {
    for (const step of [calmly('issue'), calmly('backup'), ...sequence]) {
      if (done.length === STEPS) break;
      if (PRECONDITIONS[step.act]?.(model) === false) continue;
      done.push(step);
      await ACTS[step.act](world, model, step);
      await checkVerdicts(world, model);
    }
  } catch (error) {
    const told = done.map(
      ({ act, pick, fault }) => `${act} ${pick} ${fault.kind === 'none' ? '' : JSON.stringify(fault)}`,
    );
    throw new Error(`After:\n${told.join('\n')}`, { cause: error });
  } finally {
    await world.close();
  }
}

// Each generation gets sequences of its own. A step takes seconds, so a failing one is told and not shrunk.
it.each(Object.keys(GENERATIONS) as Generation[])(
  'keeps to the model through random acts and faults on the %s generation',
  (generation) => {
    const seed = fc.readConfigureGlobal().seed! + Object.keys(GENERATIONS).indexOf(generation);
    const sequences = fc.noBias(fc.array(steps, { minLength: 2 * STEPS, maxLength: 2 * STEPS }));
    return fc.assert(
      fc.asyncProperty(sequences, (sequence) => live(generation, sequence)),
      { seed, numRuns: RUNS, endOnFailure: true },
    );
  },
  RUNS * (STEPS + 10) * 30_000,
);
