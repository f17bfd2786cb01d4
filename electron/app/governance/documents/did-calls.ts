import { writeStep } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import type { TransactionStep } from '@app/workspace/steps';
import type { Intent, OutputReference, Period } from '@ebsi/intents';
import type { Actor } from '@shared/review';
import { DAY_SECONDS } from '@shared/time';
import { secondsOf } from '@trust/time';

/** The ledger's clock may be behind ours, and a key that is not valid yet controls nothing. */
const BACKDATE_SECONDS = 600;
const KEY_LIFE_SECONDS = 10 * 365 * DAY_SECONDS;

export function newKeyPeriod(context: Context): Period {
  const now = secondsOf(context.now());
  return { notBefore: now - BACKDATE_SECONDS, notAfter: now + KEY_LIFE_SECONDS };
}

/** Known now, or given by an earlier step. */
export type Seconds = number | OutputReference;

type WithoutDid<Each> = Each extends { did: string } ? Omit<Each, 'did'> : never;

export type DidWrite = (change: WithoutDid<Intent<OutputReference>>) => TransactionStep;

/** Makes the steps by which `signer` changes `did`, with a certain key where one is named. */
export function didWriter(signer: Actor, did: string, keyId?: string): DidWrite {
  return (change) => writeStep(signer, { ...change, did }, keyId ? { keyId } : {});
}
