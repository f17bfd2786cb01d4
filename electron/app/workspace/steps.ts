import type { ContractCall, Scope } from '@ebsi/contracts/contract';
import type { Intent, OutputReference } from '@ebsi/intents';
import type { Receipt } from '@ebsi/receipt';
import { TrustdeskError } from '@shared/errors/index';
import type { Actor, Json } from '@shared/review';
import type { Context, Task } from './context';

interface StepBase {
  /** Needed only if something refers to this step's output. */
  id?: string;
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

/** Anything else that belongs to a job: signing a credential, writing an invitation, publishing a list. */
export interface ActionStep extends StepBase {
  kind: 'action';
  /** A name in `wiring/actions.ts`. Stored jobs hold it, so it never changes. */
  action: string;
  input: Json;
  /** Set if the action signs. */
  signer?: Actor;
}

export type Step = TransactionStep | ActionStep;

/** As it is reviewed and stored. The title follows from the step, such as "Reserve an attribute for college". */
export type Titled<Kind extends Step = Step> = Kind & { title: string };

export interface ActionRun {
  jobId: string;
  /** The user's reason, else the job's summary. */
  why: string;
  task: Task;
}

/** Thrown by an action that no retry could mend. Its job is abandoned, and keeps the error. */
export class FinalError extends TrustdeskError {}

/** A crash may come between its work and the record of it, so running it twice must do no harm. */
export type Action = (context: Context, input: never, run: ActionRun) => Promise<Json | undefined> | Promise<void>;

/** It runs once a write is mined, and may run twice. */
export type AfterIntent = (context: Context, intent: Intent, receipt: Receipt) => void | Promise<void>;
