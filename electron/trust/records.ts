import type { ChainLink, IssuerType, LaterRevision } from '@shared/report';

export type { IssuerType };

export type JsonObject = Record<string, unknown>;

export type PublicJwk = {
  kty: string;
  crv?: string;
  x?: string;
  y?: string;
  n?: string;
  e?: string;
  kid?: string;
  alg?: string;
  use?: string;
};

export interface VerificationMethod {
  id: string;
  type: string;
  controller?: string;
  publicKeyJwk?: PublicJwk;
  publicKeyMultibase?: string;
  publicKeyBase58?: string;
  revoked?: string;
  expires?: string;
  /** Ours, in the document of a past moment: the key was revoked later, `at` one time with effect `from` another. */
  revokedSince?: { at: string; from: string };
}

export const RELATIONSHIPS = [
  'authentication',
  'assertionMethod',
  'keyAgreement',
  'capabilityInvocation',
  'capabilityDelegation',
] as const;

export type Relationship = (typeof RELATIONSHIPS)[number];

export type DidDocument = {
  '@context'?: unknown;
  id: string;
  controller?: string | string[];
  verificationMethod?: VerificationMethod[];
  service?: unknown[];
} & { [R in Relationship]?: (string | VerificationMethod)[] };

/** One revision of an attribute, as the Trusted Issuers Registry serves it. */
export interface Attribute {
  /** The revision's id: 64 hex digits without `0x`. It differs from the id that credentials cite. */
  hash: string;
  /** A JWT. Empty while only reserved, and after a revocation. */
  body: string;
  issuerType: IssuerType;
  tao: string;
  rootTao: string;
  /** On Core alone: the attribute of `tao` under which this one was made. 64 hex digits, all zeros for a root. */
  parentAttributeId?: string;
}

export interface DatedAttribute extends Attribute {
  /** The second of the block that made this revision, where a log of the ledger names it. */
  filedAt?: number;
}

export interface AttributeRecord extends Attribute {
  did: string;
  /** The first revision's id (64 hex digits), where the source knows it. */
  attributeId?: string;
  /** This revision is the record of a past moment, and the attribute has been revoked since. */
  revokedSince?: boolean;
  /** For the record of a past moment: what the ledger dates after it. */
  later?: LaterRevision[];
  revocation?: ChainLink['revocation'];
}

/** Names an attribute. `attributeId` is any of its revisions' ids. */
export interface AttributeId {
  did: string;
  attributeId: string;
}

export interface Issuer {
  did: string;
  /** Whether it ever stored a credential. */
  hasAttributes: boolean;
}

/** Where the registry fetches an issuer's status lists. */
export interface IssuerProxy {
  prefix: string;
  headers: Record<string, string | number | boolean>;
  testSuffix: string;
}

/** One page of a registry's list. */
export interface ListPage<Item> {
  items: Item[];
  /** Absent from the APIs that read from an indexer. */
  total?: number;
  isLast: boolean;
  /** It has fewer items than its own total says that it must. */
  isShort?: boolean;
}

/** 64 lower-case hex digits without `0x`, as the registries spell attribute and revision ids. */
export function bareId(id: string): string {
  return id.replace(/^0x/i, '').toLowerCase();
}

export const bytesOfHex = (hex: string): Buffer => Buffer.from(hex.replace(/^0x/, ''), 'hex');

/** With `0x`. */
export const hexOf = (data: string | Uint8Array): string => `0x${Buffer.from(data).toString('hex')}`;
