import type { Report } from '@shared/report';
import type { Outside } from './evidence';

/** Keeps the code that ajv generated for a schema, so that a later process need not load ajv. */
export interface ValidatorStore {
  get(key: string): string | undefined;
  set(key: string, code: string): void;
}

export interface VerifierOptions {
  outside?: Outside;
  validatorStore?: ValidatorStore;
}

export interface VerifyOptions {
  now: Date;
  /** Judge dates, keys and the registry at this moment instead of now. */
  at?: Date;
  audience?: string;
  nonce?: string;
  /** Put the decoded token in the report. */
  includeContent?: boolean;
}

export interface Verifier {
  /** Never rejects: whatever is wrong with the token is in the report. */
  verify(token: string, options: VerifyOptions): Promise<Report>;
}
