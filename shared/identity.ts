export type KeyAlgorithm = 'ES256' | 'ES256K' | 'EdDSA';

/**
 * `control` signs transactions and is the DID's first key. `signing` signs credentials and presentations.
 * `encryption` opens what was sealed to the identity's card, and is never registered.
 */
export type KeyRole = 'control' | 'signing' | 'encryption';

/** A `pending` key is stored but not yet in the DID document. A `retired` one is kept, and signs nothing. */
export type KeyState = 'pending' | 'active' | 'retired';

export type SoftwareStorage = 'keychain' | 'vault' | 'unprotected';
export type KeyStorage = SoftwareStorage | 'token';

// An alias rather than an interface, so that it fits wherever any JWK does.
export type PublicKeyJwk = { kty: 'EC' | 'OKP'; crv: 'P-256' | 'secp256k1' | 'Ed25519'; x: string; y?: string };

export interface IdentityKey {
  /** What follows `#` in the key's id: the registry's `vMethodId`. */
  id: string;
  /** RFC 7638, in base64url. */
  thumbprint: string;
  /** The thumbprint in the form that people read to each other. */
  fingerprint: string;
  role: KeyRole;
  algorithm: KeyAlgorithm;
  publicJwk: PublicKeyJwk;
  /** The Ethereum address of a secp256k1 key, with its checksum. */
  address?: string;
  state: KeyState;
  storage: KeyStorage;
  /** The PKCS #11 URI of a key that is on a token. */
  token?: string;
  createdAt: string;
  retiredAt?: string;
}

/** A DID whose private keys this workspace holds, on one network. */
export interface Identity {
  name: string;
  did: string;
  method: 'ebsi' | 'key';
  origin: 'created' | 'imported' | 'demo';
  createdAt: string;
  /** Oldest first. */
  keys: IdentityKey[];
}

export type NetworkLabel = { name: string; baseUrl: string; api?: 'core' };

/** How an organisation introduces itself. It holds nothing secret. */
export interface Card {
  format: 'trustdesk-card';
  version: 1;
  /** The holder's own word, which proves nothing. */
  name: string;
  did: string;
  keys: { id: string; role: KeyRole; publicJwk: PublicKeyJwk }[];
  /** Where its keys are kept. The first release's cards do not say. */
  network?: NetworkLabel;
}

/** Whoever a NAME, a DID or a card file stands for. */
export interface Party {
  did: string;
  name?: string;
  source: 'identity' | 'card' | 'did';
  /** Present for a card, and for an identity of this workspace. */
  card?: Card;
  /** Covers the card's DID and every key on it. */
  cardFingerprint?: string;
}

/** The newest key in use for a role. */
export function activeKey(identity: Identity, role: KeyRole): IdentityKey | undefined {
  return identity.keys.findLast((key) => key.role === role && key.state === 'active');
}
