import { isObject, listOf, textOf } from '../json';
import { decodeJws, type Jws } from '../jws/decode';
import type { JsonObject } from '../records';
import { jwsProof } from '../signers/jws-proof';
import { Findings, quoted } from '../verify/findings';
import { TYPES } from '../vocabulary';
import { readCredential } from './credential';
import type { Opened } from './opened';
import { readPresentation } from './presentation';

const CREDENTIAL_MEDIA = /^(application\/)?(jwt|jose|vc\+(ld\+)?(json\+)?jwt)$/i;
const PRESENTATION_MEDIA = /^(application\/)?(jwt|jose|vp\+(ld\+)?(json\+)?jwt)$/i;

/** Opens a JWT of data model 1.1 (`vc`, `vp`) or 2.0. Throws what `decodeJws` throws. */
export function openJwt(token: string, maxLength?: number): Opened {
  const jws = decodeJws(token, maxLength);
  const { header, payload } = jws;
  const content = { header, payload };
  const read = new Findings();
  const { kind, document, mirrored } = contentOf(payload);
  const jwt = { claims: payload, mirrored };

  if (kind === 'credential') {
    checkType(read, jws, CREDENTIAL_MEDIA, kind);
    const credential = readCredential(read, document, jwt);
    const checkProof = jwsProof(jws, { did: credential.issuer, purpose: 'assertionMethod', at: credential.issuedAt });
    return { kind, format: mirrored ? 'jwt_vc' : 'vc+jwt', content, read, credential, token, checkProof };
  }
  if (kind === 'presentation') {
    checkType(read, jws, PRESENTATION_MEDIA, kind);
    const presentation = readPresentation(read, document, jwt);
    const checkProof = jwsProof(jws, { did: presentation.holder, purpose: 'authentication' });
    return { kind, format: mirrored ? 'jwt_vp' : 'vp+jwt', content, read, presentation, checkProof };
  }
  read.fail('format', 'TOKEN_MALFORMED', explainOther(payload));
  const signer = textOf(payload.iss);
  const checkProof = signer ? jwsProof(jws, { did: signer, purpose: 'assertionMethod' }) : undefined;
  return { kind: 'other', content, read, signer, checkProof };
}

function contentOf(payload: JsonObject) {
  const { vc, vp } = payload;
  if (isObject(vc) && vp === undefined) return { kind: 'credential', document: vc, mirrored: true } as const;
  if (isObject(vp) && vc === undefined) return { kind: 'presentation', document: vp, mirrored: true } as const;
  if (vc !== undefined || vp !== undefined || payload['@context'] === undefined)
    return { kind: 'other', mirrored: false } as const;
  const kind = listOf(payload.type).includes(TYPES.presentation) ? 'presentation' : 'credential';
  return { kind, document: payload, mirrored: false } as const;
}

function explainOther({ vc, vp, vct, _sd }: JsonObject): string {
  if (vc !== undefined && vp !== undefined) return 'The JWT holds both a credential and a presentation.';
  if (vct !== undefined || _sd !== undefined) return 'The SD-JWT is cut off: the "~" after its signature is missing.';
  return 'This is a JWT, but it holds no credential (vc) or presentation (vp).';
}

// A token made for another purpose must not pass for a credential (RFC 8725, 3.11).
function checkType(read: Findings, { header: { typ } }: Jws, expected: RegExp, noun: string): void {
  if (typ === undefined) read.warn('CLAIM_GAP', 'The header has no typ.', 'header.typ');
  else if (typeof typ !== 'string' || !expected.test(typ)) {
    read.fail(
      'format',
      'CLAIM_MALFORMED',
      `The header's typ is ${quoted(typ)}, which is not a ${noun}'s.`,
      'header.typ',
    );
  }
}
