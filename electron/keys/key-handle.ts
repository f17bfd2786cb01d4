import type { KeyAlgorithm, PublicKeyJwk } from '@shared/identity';
import type { PublicJwk } from '@trust/records';
import type { JwsSigner, SigningAlgorithm } from '@trust/signer';

export interface DigestSignature {
  r: string;
  s: string;
  yParity: 0 | 1;
}

type Eventually<T> = T | Promise<T>;

/** What any private key can do, wherever it is kept. Nothing here gives the key itself. */
export interface SigningKey {
  readonly algorithm: SigningAlgorithm;
  readonly publicJwk: PublicJwk;
  readonly thumbprint: string;
  /** Whether a backup can hold it. */
  readonly exportable: boolean;
  /** A JWS signature over the bytes. */
  sign(data: Uint8Array): Eventually<Uint8Array>;
}

/** An identity's key. */
export interface KeyHandle extends SigningKey {
  readonly algorithm: KeyAlgorithm;
  readonly publicJwk: PublicKeyJwk;
  /** An Ethereum signature over a transaction's hash, with the low S that EIP-2 demands. */
  signDigest(digest: Uint8Array): Eventually<DigestSignature>;
  /** ECDH on P-256: the x coordinate of the shared point. */
  deriveSecret(peer: PublicKeyJwk): Eventually<Uint8Array>;
}

export function signerOf(key: SigningKey, kid = key.thumbprint, did = ''): JwsSigner {
  return { did, kid, alg: key.algorithm, sign: async (data) => key.sign(data) };
}
