import type { TokenFormat } from '@shared/report';
import { Findings } from '../checks/findings';
import { isObject, listOf, textOf } from '../json';
import { decodeJws } from '../jws/decode';
import type { JsonObject } from '../records';
import type { Proof } from '../signatures/proof';
import { checkOf, proofOf } from '../signers/jws-proof';
import { TYPES } from '../vocabulary';
import { checkMediaType } from './claims';
import { readCredential } from './credential';
import type { Opened } from './opened';
import { readPresentation } from './presentation';

type Kind = 'credential' | 'presentation';

/** Some signers put the name of the format, or the type of the content, where that of the token belongs. */
const MEDIA = {
  credential: {
    own: /^(application\/)?(jwt|jose(\+json)?|vc\+(ld\+)?(json\+)?(jwt|cose))$/i,
    near: /^(application\/)?(jws|json|jwt[_-]vc(_json(-ld)?)?|vc(\+ld)?(\+json)?)$/i,
  },
  presentation: {
    own: /^(application\/)?(jwt|jose(\+json)?|vp\+(ld\+)?(json\+)?(jwt|cose))$/i,
    near: /^(application\/)?(jws|json|jwt[_-]vp(_json(-ld)?)?|vp(\+ld)?(\+json)?)$/i,
  },
};

const STATUS_LIST_MEDIA = /^(application\/)?(status|identifier)list\+[jc]wt$/;

/** Opens a JWT of data model 1.1 (`vc`, `vp`) or 2.0. Throws what `decodeJws` throws. */
export function openJwt(token: string, maxLength?: number): Opened {
  const jws = decodeJws(token, maxLength);
  const opened = openSigned(jws.payload, proofOf(jws));
  if (opened.kind === 'credential') opened.token = token;
  return opened;
}

/** Reads the claims under a signature. `formats` names an envelope that is not a compact JWT. */
export function openSigned(payload: JsonObject, proof: Proof, formats?: Record<Kind, TokenFormat>): Opened {
  const { header = {} } = proof;
  const content = { header, payload };
  const read = new Findings();
  const { kind, document, mirrored } = contentOf(payload);
  const jwt = { claims: payload, mirrored };

  if (kind === 'credential') {
    const credential = readCredential(read, document, jwt);
    checkMediaType(read, header, 'a credential', MEDIA.credential, credential.issuer);
    const checkProof = checkOf(proof, { did: credential.issuer, purpose: 'assertionMethod', at: credential.issuedAt });
    const format = formats?.[kind] ?? (mirrored ? 'jwt_vc' : 'vc+jwt');
    return { kind, format, content, read, credential, token: undefined, proof, checkProof };
  }
  if (kind === 'presentation') {
    const presentation = readPresentation(read, document, jwt);
    checkMediaType(read, header, 'a presentation', MEDIA.presentation, presentation.holder);
    const checkProof = checkOf(proof, { did: presentation.holder, purpose: 'authentication' });
    const format = formats?.[kind] ?? (mirrored ? 'jwt_vp' : 'vp+jwt');
    return { kind, format, content, read, presentation, proof, checkProof };
  }
  if (STATUS_LIST_MEDIA.test(textOf(header.typ) ?? '')) {
    read.unknown('format', 'FORMAT_UNSUPPORTED', 'This is a status list. Verify a credential that cites it.');
  } else read.fail('format', 'TOKEN_MALFORMED', explainOther(payload));
  return openOther(read, payload, proof);
}

/** What is signed and is no credential still has its signature checked. */
export function openOther(read: Findings, payload: JsonObject, proof: Proof): Opened {
  const signer = textOf(payload.iss);
  const checkProof = signer ? checkOf(proof, { did: signer, purpose: 'assertionMethod' }) : undefined;
  return { kind: 'other', content: { header: proof.header, payload }, read, signer, proof, checkProof };
}

export function contentOf(payload: JsonObject) {
  const { vc, vp } = payload;
  if (isObject(vc) && vp === undefined) return { kind: 'credential', document: vc, mirrored: true } as const;
  if (isObject(vp) && vc === undefined) return { kind: 'presentation', document: vp, mirrored: true } as const;
  if (vc !== undefined || vp !== undefined || payload['@context'] === undefined)
    return { kind: 'other', mirrored: false } as const;
  const kind = listOf(payload.type).includes(TYPES.presentation) ? 'presentation' : 'credential';
  return { kind, document: payload, mirrored: false } as const;
}

function explainOther({ vc, vp }: JsonObject): string {
  if (vc !== undefined && vp !== undefined) return 'The JWT holds both a credential and a presentation.';
  return 'This is a JWT, but it holds no credential (vc) or presentation (vp).';
}
