import { Buffer, isUtf8 } from 'node:buffer';
import { TrustdeskError } from '@shared/errors/index';
import type { CheckContext } from '../checks/context';
import { isObject, parseJson, refuseDeepNesting, textOf } from '../json';
import { decodeCbor } from './cbor';
import { proofOfSign1, readSign1 } from './cose';
import { contentOf, openOther, openSigned } from './jwt';
import { openMdoc } from './mdoc/open';
import { encryptedToken, unreadToken, type Opened } from './opened';

export { decodeCbor, jsonOf } from './cbor';
export { proofOfSign1, readSign1 } from './cose';

/** Opens what `cborIn` found. */
export function openBinary(bytes: Uint8Array, context?: CheckContext): Opened {
  const value = decodeCbor(bytes);
  if (Array.isArray(value) && value[0] === 'dcapi') return { ...encryptedToken('mdoc'), format: 'wallet_response' };
  if (!(value instanceof Map)) return openCose(value);
  if (!['documents', 'documentErrors', 'issuerAuth', 'issuerSigned'].some((name) => value.has(name))) {
    throw new TrustdeskError('TOKEN_MALFORMED', 'The CBOR holds no credential or presentation.');
  }
  return openMdoc(value, bytes, context);
}

function openCose(value: unknown): Opened {
  const sign1 = readSign1(value);
  if (!sign1.payload) return unreadToken('FORMAT_UNSUPPORTED', 'This is a COSE message whose content is sent apart.');
  const proof = proofOfSign1(sign1);
  const payload = isUtf8(sign1.payload) ? parseJson(Buffer.from(sign1.payload).toString()) : undefined;
  refuseDeepNesting(payload, "The token's payload");
  const claims = isObject(payload) ? payload : {};
  if (contentOf(claims).kind !== 'other' || /list\+cwt$/.test(textOf(sign1.header.typ) ?? '')) {
    return openSigned(claims, proof, { credential: 'vc+cose', presentation: 'vp+cose' });
  }
  const message = 'This is a COSE message, and what it holds is no credential that Trustdesk can read.';
  return openOther(unreadToken('FORMAT_UNSUPPORTED', message).read, claims, proof);
}
