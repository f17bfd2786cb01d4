import type { KeyAlgorithm, PublicKeyJwk } from '@shared/identity';

export interface DigestSignature {
  r: string;
  s: string;
  yParity: 0 | 1;
}

type Eventually<T> = T | Promise<T>;

/** What can be done with a private key, wherever it is kept. Nothing here gives the key itself. */
export interface KeyHandle {
  readonly algorithm: KeyAlgorithm;
  readonly publicJwk: PublicKeyJwk;
  readonly thumbprint: string;
  /** Whether a backup can hold it. */
  readonly exportable: boolean;
  /** A JWS signature over the bytes. */
  sign(data: Uint8Array): Eventually<Uint8Array>;
  /** An Ethereum signature over a transaction's hash, with the low S that EIP-2 demands. */
  signDigest(digest: Uint8Array): Eventually<DigestSignature>;
  /** ECDH on P-256: the x coordinate of the shared point. */
  deriveSecret(peer: PublicKeyJwk): Eventually<Uint8Array>;
}
