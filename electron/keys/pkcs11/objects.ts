import { randomBytes } from 'node:crypto';
import type { Template } from 'pkcs11js';
import { TrustdeskError } from '@shared/errors/index';
import type { PublicKeyJwk } from '@shared/identity';
import { isPublicKey, jwkOfPoint, type Curve } from '../private-key';
import { binding, returnCodeOf, type Handle } from './library';
import type { Session } from './token';
import type { TokenUri } from './uri';

export type KeyName = Pick<TokenUri, 'object' | 'id'>;

/** The curves' object identifiers, in DER. */
const PARAMETERS = { 'P-256': '06082a8648ce3d030107', secp256k1: '06052b8104000a' } as const;
const TOKEN_CURVES = Object.keys(PARAMETERS) as (keyof typeof PARAMETERS)[];
const POINT_BYTES = 65;
const NO_SUCH_CURVE = /^CKR_(CURVE_NOT|DOMAIN_PARAMS|MECHANISM_|ATTRIBUTE_VALUE_INVALID|TEMPLATE_INCONSISTENT)/;

export function findObjects({ calls, handle }: Session, objectClass: number, { object, id }: KeyName): Handle[] {
  const { CKA_CLASS, CKA_LABEL, CKA_ID } = binding();
  calls.C_FindObjectsInit(handle, [
    { type: CKA_CLASS, value: objectClass },
    ...(object === undefined ? [] : [{ type: CKA_LABEL, value: object }]),
    ...(id === undefined ? [] : [{ type: CKA_ID, value: id }]),
  ]);
  const found: Handle[] = [];
  try {
    for (let next = calls.C_FindObjects(handle); next; next = calls.C_FindObjects(handle)) found.push(next);
  } finally {
    calls.C_FindObjectsFinal(handle);
  }
  return found;
}

/** Empty if the object has no such attribute. */
export function attributeOf({ calls, handle }: Session, object: Handle, type: number): Buffer {
  try {
    return calls.C_GetAttributeValue(handle, object, [{ type }])[0]?.value ?? Buffer.alloc(0);
  } catch (error) {
    if (returnCodeOf(error) === 'CKR_ATTRIBUTE_TYPE_INVALID') return Buffer.alloc(0);
    throw error;
  }
}

export function curveOf(session: Session, key: Handle) {
  const parameters = attributeOf(session, key, binding().CKA_EC_PARAMS).toString('hex');
  return TOKEN_CURVES.find((curve) => PARAMETERS[curve] === parameters);
}

/** A private key does not tell its public half: that is another object, with the same id or else the same label. */
export function pairOf(session: Session, key: Handle): { name: KeyName; publicJwk: PublicKeyJwk } | undefined {
  const { CKA_ID, CKA_LABEL, CKA_EC_POINT, CKO_PUBLIC_KEY } = binding();
  const curve = curveOf(session, key);
  const id = attributeOf(session, key, CKA_ID);
  const name = id.length > 0 ? { id } : { object: attributeOf(session, key, CKA_LABEL).toString() };
  const half = findObjects(session, CKO_PUBLIC_KEY, name).find((object) => curveOf(session, object) === curve);
  if (!curve || !half) return undefined;
  // Most tokens wrap the point in an OCTET STRING, and some do not.
  const publicJwk = jwkOfPoint(curve, attributeOf(session, half, CKA_EC_POINT).subarray(-POINT_BYTES));
  return isPublicKey(publicJwk) ? { name, publicJwk } : undefined;
}

export function unsupportedCurve(curve: Curve, token: string): TrustdeskError {
  const remedy = 'Use another token for this key, or keep it in software and rotate the others onto this one.';
  return new TrustdeskError('TOKEN_KEY_UNSUPPORTED', `The curve ${curve} is not supported on the token "${token}".`, {
    remedy,
  });
}

/** The private half can never be read or wrapped, and does only the one thing. Nothing if the curve is not to be had. */
export async function generatePair(session: Session, curve: Curve, use: 'sign' | 'derive', label: string) {
  if (curve === 'Ed25519') return undefined;
  const pkcs11 = binding();
  const both: Template = [
    { type: pkcs11.CKA_TOKEN, value: true },
    { type: pkcs11.CKA_ID, value: randomBytes(16) },
    { type: pkcs11.CKA_LABEL, value: label },
  ];
  const publicHalf: Template = [
    { type: pkcs11.CKA_PRIVATE, value: false },
    { type: pkcs11.CKA_EC_PARAMS, value: Buffer.from(PARAMETERS[curve], 'hex') },
  ];
  const privateHalf: Template = [
    { type: pkcs11.CKA_PRIVATE, value: true },
    { type: pkcs11.CKA_SENSITIVE, value: true },
    { type: pkcs11.CKA_EXTRACTABLE, value: false },
    { type: pkcs11.CKA_SIGN, value: use === 'sign' },
    { type: pkcs11.CKA_DERIVE, value: use === 'derive' },
  ];
  try {
    const { privateKey } = await session.calls.C_GenerateKeyPairAsync(
      session.handle,
      { mechanism: pkcs11.CKM_EC_KEY_PAIR_GEN },
      [...both, ...publicHalf],
      [...both, ...privateHalf],
    );
    return pairOf(session, privateKey);
  } catch (error) {
    if (NO_SUCH_CURVE.test(returnCodeOf(error) ?? '')) return undefined;
    throw error;
  }
}
