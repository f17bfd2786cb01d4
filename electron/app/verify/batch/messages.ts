import type { Verdict } from '@shared/report';
import type { Evidence, Outside, TrustedLists, TrustNetwork } from '@trust/evidence';
import type { VerifyOptions } from '@trust/verifier-options';
import type { SourcedToken, VerifierSettings } from '../assemble';

/** A report, already as JSON: text crosses between threads far faster than objects do. */
export interface Judged {
  verdict: Verdict;
  json: string;
}

/** All that a worker may ask of the main thread, which alone reads the network and the mirror. */
export type Sources = Omit<Evidence, 'network' | 'references'> & Outside & TrustedLists;

export interface WorkerSetup {
  network: TrustNetwork;
  settings: VerifierSettings;
}

export interface Question {
  type: 'question';
  id: number;
  method: keyof Sources;
  args: unknown[];
  /** The edition of the answer that the worker already holds. */
  held?: number;
}

export interface Reply {
  type: 'reply';
  id: number;
  edition: number;
  /** Left out when the worker holds this edition. */
  answer?: object;
}

export type ToWorker = Reply | { type: 'chunk'; id: number; tokens: SourcedToken[]; options: VerifyOptions };
export type FromWorker = Question | { type: 'judged'; id: number; judged: Judged[] };
