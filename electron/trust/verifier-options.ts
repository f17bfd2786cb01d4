import type { TrustPolicy } from '@shared/policy';
import type { ChainLink, Check, Report, Verdict, Warning } from '@shared/report';
import type { Outside } from './evidence';
import type { Jws } from './jws/decode';

/** Keeps the code that ajv generated for a schema, so that a later process need not load ajv. It is run as it is. */
export interface ValidatorStore {
  get(key: string): string | undefined;
  set(key: string, code: string): void;
}

export interface VerifierOptions {
  outside?: Outside;
  validatorStore?: ValidatorStore;
  /** The EBSI trust chain unless given. */
  policy?: TrustPolicy;
}

export interface VerifyOptions {
  now: Date;
  /** Judge dates, keys and the registry at this moment instead of now. */
  at?: Date;
  audience?: string;
  nonce?: string;
  /** Put the decoded token in the report. */
  includeContent?: boolean;
  /** For this token, instead of the verifier's. */
  policy?: TrustPolicy;
}

/** How an attribute in the registry stands. `chain` begins with the attribute itself. */
export interface Standing {
  verdict: Verdict;
  /** What is wrong, or could not be checked. Empty when it is sound. */
  checks: Check[];
  warnings: Warning[];
  chain: ChainLink[];
}

/** Nothing here rejects: whatever is wrong is in the answer. Answers share parts, so treat them as read-only. */
export interface Verifier {
  verify(token: string, options: VerifyOptions): Promise<Report>;
  /** Only whether a key with which `did` authenticates signed this JWT, such as a client assertion or a proof. */
  signedBy(jws: Jws, did: string, options: VerifyOptions): Promise<Pick<Standing, 'verdict' | 'checks'>>;
  /** An accreditation and every link above it. `attributeId` is 64 lower-case hex digits. */
  standing(did: string, attributeId: string, options: VerifyOptions): Promise<Standing>;
}
