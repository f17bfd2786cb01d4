export type SigningAlgorithm = 'ES256' | 'ES256K' | 'ES384' | 'EdDSA' | 'RS256' | 'PS256';

/** Signs for one key of one DID. The private key stays with whoever implements this. */
export interface JwsSigner {
  did: string;
  /** `<did>#<key id>` */
  kid: string;
  alg: SigningAlgorithm;
  /** Hashes and signs a JWS signing input. An ECDSA signature is `r ‖ s`, not DER. */
  sign(data: Uint8Array): Promise<Uint8Array>;
}
