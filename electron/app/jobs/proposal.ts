import type { ContractCall, Scope } from '@ebsi/contracts/contract';
import type { Receipt } from '@ebsi/receipt';
import { callOf } from '@ebsi/writing/calls';
import type { Intent, OutputReference } from '@ebsi/writing/intents';
import type { Task } from '@shared/progress';
import type { Actor, Change, Json } from '@shared/review';
import type { Context } from '../context';

export type { Intent, OutputReference };

/** Usable where an intent allows it, as a step's `credential`, or anywhere in an action's input. */
export function outputOf(stepId: string, encoding: 'text' | 'hex' = 'text'): OutputReference {
  return encoding === 'hex' ? { $output: stepId, hex: true } : { $output: stepId };
}

interface StepBase {
  /** Needed only if something refers to this step's output. */
  id?: string;
  /** Such as "Reserve an attribute for college". */
  title: string;
}

/** Made by `writeStep`. Its output is `{ hash, block, from }`. */
export interface TransactionStep extends StepBase {
  kind: 'transaction';
  signer: Actor;
  call: ContractCall;
  access?: {
    /** Only in jobs that the first release stored. */
    scope?: Scope;
    /** A JWT to present for the token, as the `_invite` scopes need. It is never shown or journalled. */
    credential?: string | OutputReference;
  };
  /** The secp256k1 key to sign with, where it must be a certain one. */
  keyId?: string;
}

export interface WriteOptions extends Pick<TransactionStep, 'id' | 'keyId'> {
  /** Presented for the access token by a signer that the registry does not know yet. */
  credential?: string | OutputReference;
}

export function writeStep(
  title: string,
  { did, name }: Actor,
  intent: Intent<OutputReference>,
  { credential, ...options }: WriteOptions = {},
): TransactionStep {
  const access = credential === undefined ? {} : { access: { credential } };
  return { kind: 'transaction', title, signer: { did, name }, call: callOf(intent), ...access, ...options };
}

/** Anything else that belongs to a job: signing a credential, writing an invitation, publishing a list. */
export interface ActionStep extends StepBase {
  kind: 'action';
  /** `area.verb`, found in the `actions` that `app/<area>/actions.ts` exports. */
  action: string;
  input: Json;
  /** Set if the action signs. */
  signer?: Actor;
}

export type Step = TransactionStep | ActionStep;

export interface Proposal {
  title: string;
  /** One sentence that states the effect. */
  summary: string;
  steps: Step[];
  changes?: Change[];
  warnings?: string[];
  confirmText?: string;
  /** The journal's "why". */
  reason?: string;
  /** Given to whoever reads the job, so nothing secret. Output references in it are filled in when the job is done. */
  result?: Json;
  /** For work that must not be done twice: a job stored after `afterJob` whose result holds `mark` voids the review. */
  exclusive?: { mark: Record<string, string | undefined>; afterJob: number };
}

export interface ActionRun {
  jobId: string;
  /** The user's reason, else the job's summary. */
  why: string;
  task: Task;
}

/** A crash may come between its work and the record of it, so running it twice must do no harm. */
export type Action = (context: Context, input: never, run: ActionRun) => Promise<Json | undefined> | Promise<void>;

/** `app/<area>/after-write.ts` exports one as `afterIntent`. It runs once a write is mined, and may run twice. */
export type AfterIntent = (context: Context, intent: Intent, receipt: Receipt) => void | Promise<void>;
