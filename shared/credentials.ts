import type { Verdict } from './report';
import type { Actor, Json } from './review';

export type CredentialState = 'active' | 'suspended' | 'revoked';
export type StatusChange = 'revoke' | 'suspend' | 'resume';

/** Which status entries a credential gets. `auto` is both, as far as the issuer's lists and the schema allow. */
export type StatusChoice = 'auto' | 'both' | 'revocation' | 'none';

/** One row of the register of what this workspace issued. */
export interface IssuedCredential {
  id: string;
  issuer: Actor;
  subject: string;
  /** The holder's name, as it was known when the credential was issued. */
  subjectName?: string;
  /** Without the types that every credential has. */
  types: string[];
  issuedAt: string;
  expiresAt?: string;
  state: CredentialState;
  expired: boolean;
  changedAt?: string;
  reason?: string;
  /** Whether the list that verifiers fetch has been seen to hold this state. */
  published: boolean;
  /** What may still be done to it. */
  changes: StatusChange[];
  statusListId?: string;
  statusIndex?: number;
  batch: string;
}

/** `state` is what its issuer did to it. It also fails once its accreditation, its key or its list is gone. */
export interface JudgedCredential extends IssuedCredential {
  /** The verifier's own. */
  verdict: Verdict;
  summary: string;
}

/** A revocation list and a suspension list, in which a credential has the same index. */
export interface StatusList {
  id: string;
  issuer: Actor;
  /** Where its files are hosted. */
  prefix: string;
  proxyId?: string;
  files: { purpose: 'revocation' | 'suspension'; name: string }[];
  used: number;
  capacity: number;
  /** `unsigned`: it changed, or its key was retired, since it was signed. `unpublished`: not yet seen by a verifier. */
  state: 'unsigned' | 'unpublished' | 'published';
  signedAt?: string;
  checkedAt?: string;
  /** Why the last check did not find it published. */
  problem?: string;
}

export interface IssuableType {
  types: string[];
  schemaId: string;
  /** When the accreditation ends. */
  expires?: string;
}

export interface Issuable extends Actor {
  offers: IssuableType[];
  /** A RootTAO may issue any type. */
  anyType: boolean;
  /** Why nothing can be issued. */
  obstacle?: string;
}

export type FieldKind = 'text' | 'number' | 'integer' | 'boolean' | 'date' | 'date-time' | 'choice' | 'list' | 'json';

/** A claim that a schema describes: an input of the form, and a column of a CSV file. */
export interface FormField {
  /** The path under `credentialSubject`, joined with dots. */
  name: string;
  path: string[];
  title: string;
  description?: string;
  kind: FieldKind;
  required: boolean;
  choices?: Json[];
  example?: string;
}

export interface RowProblem {
  line: number;
  message: string;
}
