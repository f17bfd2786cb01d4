import { Buffer } from 'node:buffer';
import { TrustdeskError } from '@shared/errors/index';
import { listOf } from '../json';
import type { JsonObject } from '../records';
import type { Proof } from '../signatures/proof';
import { explainLength } from '../signers/jws-proof';
import { decodeCbor, encodeCbor, jsonOf, Tagged, type CborMap } from './cbor';

/** A COSE_Sign1 (RFC 9052, 4.2), decoded and not verified. */
export interface Sign1 {
  /** Its parameters under JOSE's names: `alg`, `crit`, `cty`, `typ`, `kid` and `x5c`. */
  header: JsonObject;
  /** As received, since these are the bytes that are signed. */
  protectedBytes: Uint8Array;
  /** Null if it is detached. */
  payload: Uint8Array | null;
  signature: Uint8Array;
}

const SIGN1_TAG = 18;
const CWT_TAG = 61;

const LABELS = { alg: 1, crit: 2, cty: 3, kid: 4, typ: 16, x5chain: 33 };

// RFC 9053, RFC 8230, RFC 8812, and the fully specified algorithms of RFC 9864.
const ALGORITHM_NAMES = new Map<unknown, string>([
  [-7, 'ES256'],
  [-9, 'ES256'],
  [-35, 'ES384'],
  [-51, 'ES384'],
  [-36, 'ES512'],
  [-52, 'ES512'],
  [-47, 'ES256K'],
  [-8, 'EdDSA'],
  [-19, 'Ed25519'],
  [-37, 'PS256'],
  [-38, 'PS384'],
  [-39, 'PS512'],
  [-257, 'RS256'],
  [-258, 'RS384'],
  [-259, 'RS512'],
  [-265, 'ESB256'],
  [-267, 'ESB384'],
  [-268, 'ESB512'],
]);

/** From decoded CBOR, with or without its tag. Throws `TOKEN_MALFORMED`. */
export function readSign1(value: unknown): Sign1 {
  const parts = untagged(untagged(value, CWT_TAG), SIGN1_TAG);
  const [protectedBytes, unprotected, payload, signature] = Array.isArray(parts) && parts.length === 4 ? parts : [];
  const isWhole =
    protectedBytes instanceof Uint8Array &&
    unprotected instanceof Map &&
    (payload === null || payload instanceof Uint8Array) &&
    signature instanceof Uint8Array;
  const signed = isWhole && (protectedBytes.length === 0 ? new Map() : decodeCbor(protectedBytes));
  if (!isWhole || !(signed instanceof Map)) {
    throw new TrustdeskError('TOKEN_MALFORMED', 'The COSE message is not two headers, a payload and a signature.');
  }
  return { header: headerOf(signed, unprotected), protectedBytes, payload, signature };
}

const untagged = (value: unknown, tag: number): unknown =>
  value instanceof Tagged && value.tag === tag ? value.value : value;

const nameOf = (label: unknown) => `COSE ${JSON.stringify(jsonOf(label))}`;

/** Only what helps to find the key may come from the unprotected header. */
function headerOf(signed: CborMap, unprotected: CborMap): JsonObject {
  const alg = signed.get(LABELS.alg);
  const kid = signed.get(LABELS.kid) ?? unprotected.get(LABELS.kid);
  const chain = signed.get(LABELS.x5chain) ?? unprotected.get(LABELS.x5chain);
  const text = (value: unknown, encoding: 'utf8' | 'base64') =>
    value instanceof Uint8Array ? Buffer.from(value).toString(encoding) : jsonOf(value);
  const unknownCritical = listOf(signed.get(LABELS.crit)).filter(
    (label) => !Object.values<unknown>(LABELS).includes(label),
  );
  return {
    ...(alg !== undefined && { alg: ALGORITHM_NAMES.get(alg) ?? nameOf(alg) }),
    ...(unknownCritical.length > 0 && { crit: unknownCritical.map(nameOf) }),
    ...Object.fromEntries(unknownCritical.map((label) => [nameOf(label), jsonOf(signed.get(label))])),
    ...(signed.has(LABELS.cty) && { cty: jsonOf(signed.get(LABELS.cty)) }),
    ...(signed.has(LABELS.typ) && { typ: jsonOf(signed.get(LABELS.typ)) }),
    ...(kid !== undefined && { kid: text(kid, 'utf8') }),
    ...(chain !== undefined && { x5c: listOf(chain).map((certificate) => text(certificate, 'base64')) }),
  };
}

export function proofOfSign1(sign1: Sign1, payload: Uint8Array | null = sign1.payload): Proof {
  const { header, protectedBytes, signature } = sign1;
  return {
    alg: header.alg,
    kid: header.kid,
    kidField: 'header.kid',
    data: encodeCbor(['Signature1', protectedBytes, new Uint8Array(), payload]),
    signature,
    malformed: explainLength(header.alg, signature.length, Buffer.from(signature)),
    header,
    tried: new Map(),
  };
}
