import type { IdentityKey } from './identity';
import type { Json } from './review';

export const KEY_PURPOSES = [
  'authentication',
  'assertionMethod',
  'capabilityInvocation',
  'capabilityDelegation',
  'keyAgreement',
] as const;
export type KeyPurpose = (typeof KEY_PURPOSES)[number];

export const PURPOSE_WORDS: Record<KeyPurpose, string> = {
  authentication: 'signs in and presents',
  assertionMethod: 'issues credentials',
  capabilityInvocation: 'controls the DID',
  capabilityDelegation: 'delegates',
  keyAgreement: 'receives encrypted messages',
};

/** A key that the DID document lists today. */
export interface DidKey {
  /** What follows `#`. */
  id: string;
  /** Such as `P-256` or `secp256k1`. */
  kind: string;
  fingerprint?: string;
  purposes: KeyPurpose[];
  /** Set when this workspace has its private key. */
  held?: Pick<IdentityKey, 'role' | 'state'>;
  /** It is no longer listed 90 days from now. */
  endsSoon: boolean;
  /** It was made here, to be kept offline. */
  recovery?: true;
}

export interface DidService {
  id: string;
  type: string;
  endpoint: string;
}

export interface DidView {
  did: string;
  /** The identity that has this DID here. */
  name?: string;
  registered: boolean;
  controllers: { did: string; name?: string }[];
  keys: DidKey[];
  services: DidService[];
  /** The members that `updateBaseDocument` replaces. */
  baseDocument: Json;
  /** Where the document and this workspace disagree, or trouble is ahead. */
  warnings: string[];
}
