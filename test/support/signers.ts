import { constants, createHash, sign, type KeyObject } from 'node:crypto';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { didKeyOf, didKeyUrl } from '@trust/did/key';
import { encodeJsonPart } from '@trust/jws/sign';
import { jwkOfPoint, publicJwkOf, thumbprintOf } from '@trust/keys/jwk';
import type { JsonObject, PublicJwk } from '@trust/records';
import type { JwsSigner, SigningAlgorithm } from '@trust/signer';
import { newKeyPair } from './key-pair';

export interface TestKey {
  alg: SigningAlgorithm;
  jwk: PublicJwk;
  /** Absent for secp256k1. */
  privateKey?: KeyObject;
  sign(data: Uint8Array): Promise<Uint8Array>;
}

export type TestSigner = JwsSigner & TestKey;

export function generateKey(alg: SigningAlgorithm = 'ES256', rsaBits = 2048): TestKey {
  if (alg === 'ES256K') {
    const secret = secp256k1.utils.randomSecretKey();
    const digest = (data: Uint8Array) => createHash('sha256').update(data).digest();
    const jwk = jwkOfPoint('secp256k1', secp256k1.getPublicKey(secret, false));
    return { alg, jwk, sign: async (data) => secp256k1.sign(digest(data), secret, { prehash: false }) };
  }
  const type: any = alg === 'EdDSA' ? 'ed25519' : alg.startsWith('ES') ? 'ec' : 'rsa';
  const { privateKey } = newKeyPair(type, {
    namedCurve: `P-${alg.slice(2).replace('512', '521')}`,
    modulusLength: rsaBits,
  });
  const pss = alg.startsWith('PS')
    ? { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: constants.RSA_PSS_SALTLEN_DIGEST }
    : {};
  const hash = alg === 'EdDSA' ? null : `sha${alg.slice(2)}`;
  return {
    alg,
    privateKey,
    jwk: publicJwkOf(privateKey.export({ format: 'jwk' })),
    sign: async (data) => sign(hash, data, { key: privateKey, dsaEncoding: 'ieee-p1363', ...pss }),
  };
}

export function signerFor(did: string, key = generateKey(), fragment = thumbprintOf(key.jwk)): TestSigner {
  return { ...key, did, kid: `${did}#${fragment}` };
}

export function didKeySigner(alg: SigningAlgorithm = 'ES256', codec?: 'plain'): TestSigner {
  const key = generateKey(alg);
  const did = didKeyOf(key.jwk, codec);
  return { ...key, did, kid: didKeyUrl(did) };
}

export function partsOf(token: string): { header: any; payload: any } {
  const [header, payload] = token.split('.', 2).map((part) => JSON.parse(Buffer.from(part, 'base64url').toString()));
  return { header, payload };
}

export type Edit = (payload: any, header: any) => unknown;

/** The token with a change, signed again. */
export async function resigned(
  signer: Pick<JwsSigner, 'sign'>,
  token: string,
  edit: Edit = () => undefined,
): Promise<string> {
  const { header, payload } = partsOf(token);
  edit(payload, header);
  const input = `${encodeJsonPart(header)}.${encodeJsonPart(payload)}`;
  return `${input}.${Buffer.from(await signer.sign(Buffer.from(input))).toString('base64url')}`;
}

/** The token with a change, under its old signature. */
export function tampered(token: string, edit: Edit = (payload: JsonObject) => (payload.tampered = true)): string {
  const { header, payload } = partsOf(token);
  edit(payload, header);
  return `${encodeJsonPart(header)}.${encodeJsonPart(payload)}.${token.split('.').slice(2).join('.')}`;
}
