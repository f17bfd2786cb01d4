import { Buffer } from 'node:buffer';
import { createPublicKey } from 'node:crypto';
import { thumbprintOf } from '../../keys/jwk';
import type { PublicJwk } from '../../records';
import { sha256Bytes } from '../../sha256';
import type { VerifyOptions } from '../../verifier-options';
import { encodeCbor } from '../cbor';

export interface Transcript {
  /** The CBOR of the SessionTranscript. */
  bytes: Uint8Array;
  covers: ('audience' | 'nonce')[];
}

const digestOf = (value: unknown) => sha256Bytes(encodeCbor(value));

const withHandover = (handover: unknown[], covers: Transcript['covers']): Transcript => ({
  bytes: encodeCbor([null, null, handover]),
  covers,
});

/** Of the key to which the response was encrypted, as raw bytes. Null stands for a response in clear. */
function thumbprintsOf({ keyThumbprint, decryptKeys = [] }: VerifyOptions): (Uint8Array | null)[] {
  const own = decryptKeys.map((key) => thumbprintOf(createPublicKey(key).export({ format: 'jwk' }) as PublicJwk));
  const known = keyThumbprint === undefined ? own : [keyThumbprint];
  return [...known.map((thumbprint) => Buffer.from(thumbprint, 'base64url')), null];
}

/** Over the Digital Credentials API the audience is the origin (OpenID4VP 1.0, A.4). */
export function originOf({ origin, audience }: VerifyOptions): string | undefined {
  return origin ?? /^origin:(.+)$/s.exec(audience ?? '')?.[1];
}

/** ISO 18013-7, Annex C. */
export function encryptedTranscript(encryptionInfo: string, origin: string): Transcript {
  return withHandover(['dcapi', digestOf([encryptionInfo, origin])], ['audience']);
}

/** The transcripts that a wallet may have made of the verifier's own request. Empty if too little of it is known. */
export function transcriptsOf(options: VerifyOptions): Transcript[] {
  const { audience, nonce, responseUri, sessionTranscript, encryptionInfo, walletNonce } = options;
  const origin = originOf(options);
  if (sessionTranscript !== undefined) return [{ bytes: Buffer.from(sessionTranscript, 'hex'), covers: [] }];
  if (encryptionInfo !== undefined && origin !== undefined) return [encryptedTranscript(encryptionInfo, origin)];
  if (nonce === undefined) return [];
  const both: Transcript['covers'] = ['audience', 'nonce'];
  if (origin !== undefined) {
    // OpenID4VP 1.0, B.2.6.2.
    return thumbprintsOf(options).map((key) =>
      withHandover(['OpenID4VPDCAPIHandover', digestOf([origin, nonce, key])], both),
    );
  }
  if (audience === undefined || responseUri === undefined) return [];
  // OpenID4VP 1.0, B.2.6.1, and for older wallets ISO 18013-7, Annex B.
  return [
    ...thumbprintsOf(options).map((key) => ['OpenID4VPHandover', digestOf([audience, nonce, key, responseUri])]),
    ...(walletNonce ? [[digestOf([audience, walletNonce]), digestOf([responseUri, walletNonce]), nonce]] : []),
  ].map((handover) => withHandover(handover, both));
}
