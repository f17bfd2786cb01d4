import { quoted } from '@shared/text';
import { isObject, parseJson, textOf } from '../json';
import { readJsonPart } from '../jws/decode';
import type { JsonObject } from '../records';

/** What a verifier asked of a wallet. */
export interface AskedFor {
  audience: string;
  nonce: string;
  state?: string;
  responseUri?: string;
}

const LINK = /\b[a-z][\w+.-]{1,40}:\/\/[^\s"'<>]{0,2000}?\?[^\s"'<>]+/gi;
const REQUEST_FIELDS = [
  'request_uri',
  'request',
  'dcql_query',
  'presentation_definition',
  'presentation_definition_uri',
];
const MOST_LINKS = 100;
const DEEPEST_REQUEST = 4;

export const isOffer = (fields: JsonObject): boolean =>
  typeof fields.credential_issuer === 'string' &&
  ['grants', 'credential_configuration_ids', 'credentials'].some((name) => name in fields) &&
  !('credential_endpoint' in fields);

export const isRequest = (fields: JsonObject): boolean =>
  typeof fields.client_id === 'string' &&
  (/vp_token/.test(textOf(fields.response_type) ?? '') || REQUEST_FIELDS.some((name) => name in fields));

export function payloadOf(token: string): JsonObject | undefined {
  const payload = readJsonPart(token.split('.', 2)[1] ?? '');
  return isObject(payload) ? payload : undefined;
}

/** The fields of a JSON object or a JWT, or of each link in a text. */
function fieldsIn(text: string): JsonObject[] {
  const whole = text.startsWith('{') ? parseJson(text) : text.startsWith('ey') ? payloadOf(text) : undefined;
  const plain = text.includes('://') || text.includes(':\\/') ? text.replaceAll('\\/', '/') : '';
  const links = (plain.match(LINK) ?? []).slice(0, MOST_LINKS).map((link) => {
    const query = link.slice(link.indexOf('?') + 1).replace(/&amp;|\\u0026/g, '&');
    const fields = Object.fromEntries(new URLSearchParams(query.replace(/[.,;)\]\\]{1,3}$/, '')));
    // An OAuth login has these fields too, and only a wallet's has a scheme of its own or asks for a presentation.
    return /^https?:/i.test(link) && fields.request_uri?.startsWith('urn:')
      ? {}
      : { ...fields, ...payloadOf(fields.request ?? '') };
  });
  return isObject(whole) ? [whole, ...links] : links;
}

/** A verifier's page may get the request as one member of a larger answer, plain or signed. */
function nestedIn(holder: object, depth = 1): JsonObject[] {
  return Object.values(holder).flatMap<JsonObject>((value: unknown) => {
    if (typeof value === 'string') return (value.startsWith('ey') ? payloadOf(value) : undefined) ?? [];
    if (typeof value !== 'object' || value === null || depth > DEEPEST_REQUEST) return [];
    return isObject(value) && value.nonce !== undefined ? value : nestedIn(value, depth + 1);
  });
}

export function requestsIn(text: string): AskedFor[] {
  const outer = fieldsIn(text);
  const inner = text.startsWith('{') && outer[0] ? nestedIn(outer[0]) : [];
  return [...outer, ...inner].flatMap((fields) => {
    const [audience, nonce] = [textOf(fields.client_id), textOf(fields.nonce)];
    const isForWallet = isRequest(fields) && /vp_token/.test(textOf(fields.response_type) ?? 'vp_token');
    if (!audience || !nonce || !isForWallet) return [];
    const responseUri = textOf(fields.response_uri) ?? textOf(fields.redirect_uri);
    return { audience, nonce, state: textOf(fields.state), responseUri };
  });
}

export interface Explained {
  kind: 'request' | 'offer';
  /** It names the sender, and never a code that would redeem an offer. */
  what: string;
}

function explain(fields: JsonObject): Explained | undefined {
  const [inner, address] = [parseJson(textOf(fields.credential_offer) ?? ''), textOf(fields.credential_offer_uri)];
  if (isOffer(fields) || 'credential_offer' in fields || address) {
    const issuer = textOf((isObject(inner) ? inner : fields).credential_issuer) ?? address ?? '';
    const from = URL.canParse(issuer) ? ` from ${quoted(new URL(issuer).host)}` : '';
    return { kind: 'offer', what: `a credential offer${from}, which invites a wallet to fetch a credential` };
  }
  if (!isRequest(fields)) return undefined;
  const what = `a verifier's request from ${quoted(String(fields.client_id))}, which asks a wallet for a presentation`;
  return { kind: 'request', what };
}

/** What a link, a JSON object or a JWT is, if it is a step on the way to a token. Nothing is fetched. */
export function explainLink(text: string): Explained | undefined {
  return fieldsIn(text).map(explain).find(Boolean);
}
