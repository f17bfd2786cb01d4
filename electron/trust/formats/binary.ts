import { Buffer, isUtf8 } from 'node:buffer';
import { TrustdeskError } from '@shared/errors/index';
import type { CheckContext } from '../checks/context';
import { Findings } from '../checks/findings';
import { isObject, parseJson, refuseDeepNesting, textOf } from '../json';
import { decodeCbor, Tagged } from './cbor';
import { proofOfSign1, readSign1 } from './cose';
import { contentOf, openOther, openSigned } from './jwt';
import { openMdoc } from './mdoc/open';
import type { Opened } from './opened';

export { decodeCbor, jsonOf } from './cbor';
export { proofOfSign1, readSign1 } from './cose';

const CWT_TAG = 61;

/** Opens what `cborIn` found. */
export function openBinary(bytes: Uint8Array, context?: CheckContext): Opened {
  const value = decodeCbor(bytes);
  if (Array.isArray(value) && value[0] === 'dcapi') {
    const read = new Findings();
    read.unknown('format', 'DECRYPTION_KEY_MISSING', 'This is an encrypted mdoc, and no key for it was given.');
    return { kind: 'other', format: 'wallet_response', read };
  }
  if (!(value instanceof Map)) return openCose(value instanceof Tagged && value.tag === CWT_TAG ? value.value : value);
  if (!['documents', 'documentErrors', 'issuerAuth', 'issuerSigned'].some((name) => value.has(name))) {
    throw new TrustdeskError('TOKEN_MALFORMED', 'The CBOR holds no credential or presentation.');
  }
  return openMdoc(value, bytes, context);
}

function openCose(value: unknown): Opened {
  const sign1 = readSign1(value);
  if (!sign1.payload)
    return { kind: 'other', read: unsupported('This is a COSE message whose content is sent apart.') };
  const proof = proofOfSign1(sign1);
  const payload = isUtf8(sign1.payload) ? parseJson(Buffer.from(sign1.payload).toString()) : undefined;
  refuseDeepNesting(payload, "The token's payload");
  const claims = isObject(payload) ? payload : {};
  if (contentOf(claims).kind !== 'other' || /list\+cwt$/.test(textOf(sign1.header.typ) ?? '')) {
    return openSigned(claims, proof, { credential: 'vc+cose', presentation: 'vp+cose' });
  }
  return openOther(
    unsupported('This is a COSE message, and what it holds is no credential that Trustdesk can read.'),
    claims,
    proof,
  );
}

function unsupported(message: string): Findings {
  return new Findings().unknown('format', 'FORMAT_UNSUPPORTED', message);
}
