import type { Context } from '@app/workspace/context';
import { chunksOf } from '@app/workspace/map-few';
import { recordKey } from '@store/mirror/records';
import { ebsiReader } from '../clients';
import { mirrorOf } from '../mirror-database';
import { recorder } from '../recorder';
import { Reading } from './reading';
import type { SyncStep } from './step-runner';
import { documentAt, documentStep, issuerStep } from './steps';

/** Reads a few things outside a sync. If one cannot be had, it throws and stores nothing. */
export async function readIntoMirror(context: Context, read: (reading: Reading) => Promise<unknown>): Promise<void> {
  const now = (): number => context.now().getTime();
  recorder(context).flush();
  const reading = new Reading({ reader: ebsiReader(context), records: mirrorOf(context).records, now }, 'nothing');
  await read(reading);
  mirrorOf(context).writer.observe(reading.observations, now());
}

export function runSteps(context: Context, steps: SyncStep[]): Promise<void> {
  return readIntoMirror(context, (reading) => Promise.all(steps.map(({ read }) => read(reading))));
}

const REQUESTS_AT_ONCE = 16;

/** Revoking a key that had already ended changes what is said of the past, and leaves today's document as it is. */
export async function refreshPastKeys(context: Context, did: string): Promise<void> {
  const held = mirrorOf(context).records.ofDid('did-at', did);
  const steps = held.map(({ item }) => documentAt(recordKey('did-at', did, item)));
  for (const some of chunksOf(steps, REQUESTS_AT_ONCE)) await runSteps(context, some);
}

export function refreshOrganisation(context: Context, did: string): Promise<void> {
  return runSteps(context, [issuerStep(did), documentStep(did)]);
}
