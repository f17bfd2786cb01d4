import type { NetworkProfile } from './network';

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json | undefined };

/** Who signs. */
export interface Actor {
  did: string;
  name: string;
}

/** One row of the before/after view. A missing side means "did not exist" or "is gone". */
export interface Change {
  subject: string;
  before?: string;
  after?: string;
}

export interface DecodedArgument {
  name: string;
  type: string;
  value: string;
  /** The value in words: a role's name, a date, or the text inside bytes. */
  meaning?: string;
}

/** A contract call, as read back from its bytes. */
export interface DecodedCall {
  /** Such as "Trusted Issuers Registry v5". */
  registry: string;
  method: string;
  selector: string;
  arguments: DecodedArgument[];
}

export interface ReviewStep {
  title: string;
  kind: 'transaction' | 'action';
  signer?: Actor;
  call?: DecodedCall;
  /** The pinned contract that the transaction must go to. Absent until the first write to that registry. */
  contract?: string;
}

/** What the user is asked to approve. Nothing has been signed yet. */
export interface Review {
  /** Becomes the job's id on approval. */
  id: string;
  title: string;
  /** One sentence that states the effect. */
  summary: string;
  network: Pick<NetworkProfile, 'name' | 'kind' | 'baseUrl'> & { chainId?: number };
  signers: Actor[];
  changes: Change[];
  warnings: string[];
  /** The first hundred; `jobs.reviewSteps` gives the rest. */
  steps: ReviewStep[];
  stepCount: number;
  transactionCount: number;
  /** Set where `jobs.fee` has something to say. */
  mayCostMoney?: true;
  /** For what is grave: the console asks the user to type this. */
  confirmText?: string;
  reason?: string;
  /** Set where a team's rule lets this only be proposed. */
  approvals?: (Actor & { required: number; members: Actor[] })[];
}

/** A chain id and a contract address that a network named for the first time. */
export interface PinRequest {
  registry: string;
  chainId: number;
  contract: string;
  /** Set when Trustdesk knows another address for this registry on this chain. `--yes` does not accept that. */
  expected?: string;
}
