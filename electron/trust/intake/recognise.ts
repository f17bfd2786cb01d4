import { cborIn } from '../formats/cbor-text';
import { isStatusList } from '../formats/credential';
import { isJwsJson } from '../formats/jws-json';
import { isObject, parseJson, stringsOf, textOf } from '../json';
import { readJsonPart } from '../jws/decode';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import { bytesIn } from './encoded';
import { HAR_START } from './file-kinds';
import { isOffer, isRequest, payloadOf } from './requests';
import { headerOf } from './shapes';

/**
 * `token`: a credential or presentation, or what is left of one. `other`: signed or linked data of another purpose.
 * `file`: more to be opened. `text`: anything else.
 */
export type Recognised = 'token' | 'other' | 'file' | 'text';

const CREDENTIAL_CLAIMS = ['vc', 'vp', 'vct', '_sd', '@context', 'credentialSubject', 'verifiableCredential'];
/** A header, a payload or a disclosure, wherever it stands. */
const TOKEN_PART = /(?<![\w-])(?:eyJ[\w-]{8}[\w-]*\.|eyJ(?:hbGc|0eXA|raWQ|4NWM|qd2s))|\.eyJ[\w-]{8}|~WyJ[\w-]{8}/;
/** The end of a payload, and a signature. */
const TOKEN_END = /^[\w-]+\.[\w-]{80,}(~[\w.~-]*)?$/;

const isCredential = (claims: JsonObject): boolean =>
  !isStatusList(stringsOf((isObject(claims.vc) ? claims.vc : claims).type));

function recogniseJson(text: string): Recognised {
  if (HAR_START.test(text)) return 'file';
  const value = text.length > LIMITS.tokenLength ? undefined : parseJson(text);
  if (value === undefined) return TOKEN_PART.test(text) || /"(@context|payload)"\s*:/.test(text) ? 'token' : 'text';
  if (!isObject(value) || isOffer(value) || isRequest(value)) return 'text';
  if (isJwsJson(value)) return 'token';
  if (value['@context'] === undefined) return 'text';
  const isMeant = /Verifiable(Credential|Presentation)/.test(text) || 'credentialSubject' in value;
  return isMeant && isCredential(value) ? 'token' : 'other';
}

/** What the splitter found. Only here is it decided whether something is a token at all. */
export function recognise(text: string): Recognised {
  if (/^[[{]/.test(text) && /^(\{|\[\s*["{[])/.test(text)) return recogniseJson(text);
  const header = headerOf(text);
  if (header) {
    const payload = header.enc === undefined && !text.includes('~') ? payloadOf(text) : undefined;
    if (!payload) return 'token';
    if (isRequest(payload)) return 'text';
    const isMeant = CREDENTIAL_CLAIMS.some((name) => name in payload) || /^(v[cp]|dc)\+/.test(textOf(header.typ) ?? '');
    return isMeant && isCredential(payload) ? 'token' : 'other';
  }
  if (cborIn(text)) return 'token';
  const isHeaderAlone = /^eyJ(hbGc|0eXA|raWQ|4NWM|qd2s)/.test(text);
  // A payload that lost both its neighbours is JSON in base64 too.
  if (!isHeaderAlone && bytesIn(text) && (!text.startsWith('e') || /[+/=]/.test(text))) return 'file';
  if (text.includes('://') && !/vp_token=/.test(text)) return 'text';
  if (/^eyJ/.test(text)) return isHeaderAlone || readJsonPart(text) === undefined ? 'token' : 'text';
  return TOKEN_PART.test(text) || TOKEN_END.test(text) ? 'token' : 'text';
}
