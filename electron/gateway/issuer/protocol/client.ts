import { z } from 'zod';
import { singleUseStore } from '@app/gateway/database';
import {
  checkAudience,
  checkTimes,
  BadMessage,
  openMessage,
  signerOf,
  signingKeyAmong,
} from '@app/gateway/issuance/messages';
import { fetchKeys, liesUnder, reach } from '@app/gateway/issuance/reach';
import { MAX_MESSAGE_LENGTH } from '@app/gateway/issuance/records';
import type { Client, CodeSession } from '@app/gateway/issuance/sessions';
import { withQuery } from '@app/gateway/urls';
import type { Context } from '@app/workspace/context';
import { hasCode } from '@shared/errors/index';
import { isLoopback } from '@shared/network';
import { parseInput } from '@shared/parse';
import { parseJson } from '@trust/json';
import type { Jws } from '@trust/jws/decode';
import type { JsonObject } from '@trust/records';
import type { Issuer } from './issuer';
import { VP_FORMATS } from './metadata';
import { checking, invalidRequest, Refusal, required, type Form } from './refusal';

/** A message need not say when it ends, so it is remembered for longer than any that does is accepted. */
const REMEMBER_SECONDS = 24 * 3600;

const Text = z.string().max(2048);
const texts = (...fallback: string[]) => z.array(Text).max(50).default(fallback);
const json = <Schema extends z.ZodType>(schema: Schema) =>
  z.preprocess((value) => (typeof value === 'string' ? (parseJson(value) ?? value) : value), schema);

/** A field that is given replaces its default whole. */
const ClientMetadata = z.object({
  authorization_endpoint: Text.default('openid:'),
  scopes_supported: texts('openid'),
  response_types_supported: texts('vp_token', 'id_token'),
  subject_types_supported: texts('public'),
  id_token_signing_alg_values_supported: texts('ES256'),
  request_object_signing_alg_values_supported: texts('ES256'),
  vp_formats_supported: z.record(z.string(), z.unknown()).default(VP_FORMATS),
  subject_syntax_types_supported: texts('urn:ietf:params:oauth:jwk-thumbprint', 'did:key:jwk_jcs-pub'),
  id_token_types_supported: texts('subject_signed_id_token'),
  redirect_uris: z.array(Text).max(50).optional(),
  jwks_uri: Text.optional(),
  client_name: z.string().max(200).optional(),
});

const Types = z.array(z.string().max(200)).max(20);
const Detail = z.object({
  type: z.literal('openid_credential'),
  locations: z.array(Text).max(10).optional(),
  format: Text.optional(),
  types: Types.optional(),
  credential_configuration_id: Text.optional(),
  /** Ours: the types that an accreditation is wanted for, as its own `accreditedFor` would list them. */
  accreditedFor: z
    .array(z.object({ types: Types }))
    .max(10)
    .optional(),
});
export type Detail = z.infer<typeof Detail>;

const AuthorisationRequest = z.object({
  client_id: Text,
  redirect_uri: Text,
  response_type: Text.optional(),
  scope: Text.optional(),
  state: Text.optional(),
  nonce: Text.optional(),
  issuer_state: Text.optional(),
  resource: Text.optional(),
  code_challenge: Text.optional(),
  code_challenge_method: Text.optional(),
  authorization_details: json(z.array(Detail).min(1).max(5)).optional(),
  client_metadata: json(ClientMetadata).prefault({}),
});
export type AuthorisationRequest = z.infer<typeof AuthorisationRequest>;

/** A signature can be respelt without the key, so only its first half, which cannot, tells two messages apart. */
export async function refuseReplay(context: Context, client: string, { payload, signingInput, signature }: Jws) {
  const mark = JSON.stringify([client, payload.jti ?? [signingInput, signature.slice(0, 40)]]);
  const isNew = await (await singleUseStore(context)).claim('issuer-message', mark, REMEMBER_SECONDS);
  if (!isNew) throw new BadMessage('has been used before');
}

/** Whether an address is private, closed or slow stays in here: the answer would map the gateway's network. */
async function fromClient<Result>(name: string, error: string, fetching: Promise<Result>): Promise<Result> {
  return fetching.catch((thrown: unknown) => {
    if (!hasCode(thrown, 'HOST_NOT_ALLOWED', 'HOST_REFUSED', 'HOST_UNAVAILABLE')) throw thrown;
    throw new Refusal(error, `${name} could not be fetched. It must answer at once, at a public https address.`);
  });
}

async function requestObjectOf({ context }: Issuer, query: Form, clientId: string): Promise<string | undefined> {
  const [token, url] = [query('request', MAX_MESSAGE_LENGTH), query('request_uri')];
  if (url === undefined) return token;
  if (token !== undefined) throw invalidRequest('Give request or request_uri, not both.');
  if (!liesUnder(url, clientId)) throw new Refusal('invalid_request_uri', 'request_uri must lie under client_id.');
  const fetching = reach(context, { url, keepRedirect: true }, { maxBytes: MAX_MESSAGE_LENGTH });
  return (await fromClient('request_uri', 'invalid_request_uri', fetching)).body.trim();
}

const readRequest = (parameters: JsonObject) => parseInput(AuthorisationRequest, parameters, 'The request');

async function signedRequest(issuer: Issuer, token: string, id: string) {
  const { context } = issuer;
  const jws = openMessage(token);
  const { payload } = jws;
  if (payload.iss !== id || (payload.client_id ?? id) !== id)
    throw new BadMessage('is from another client than client_id');
  checkAudience(jws, issuer.authUrl);
  checkTimes(jws, context.now());
  // RFC 9101: beside a request object, the plain parameters count for nothing.
  const request = readRequest({ ...payload, client_id: id });
  const { jwks_uri: jwksUri, client_name: name } = request.client_metadata;
  const client: Client = { id, name };
  if (id.startsWith('did:')) {
    if ((await signerOf(context, jws)).did !== id) throw new BadMessage('is not signed by client_id');
  } else {
    if (!jwksUri || !liesUnder(jwksUri, id)) throw new BadMessage('needs a jwks_uri that lies under client_id');
    const keys = await fromClient('jwks_uri', 'invalid_request_object', fetchKeys(context, jwksUri));
    if (!(await signingKeyAmong(jws, keys))) throw new BadMessage('is not signed by a key at jwks_uri');
    Object.assign(client, { jwksUri, keys });
  }
  await refuseReplay(context, id, jws);
  return { request, client };
}

/** Who asks, and with which parameters. Until this has returned, nothing says where an error may be sent. */
export async function readAuthorisationRequest(issuer: Issuer, query: Form) {
  const id = required(query, 'client_id');
  const token = await requestObjectOf(issuer, query, id);
  if (token !== undefined)
    return checking('The request object', 'invalid_request_object', () => signedRequest(issuer, token, id));
  const names = Object.keys(AuthorisationRequest.shape);
  const request = readRequest(Object.fromEntries(names.map((name) => [name, query(name, MAX_MESSAGE_LENGTH)])));
  const client: Client = { id, name: request.client_metadata.client_name };
  return { request, client };
}

/** The schemes of wallets, and those named after a domain as RFC 8252 asks of native apps. */
const APP_SCHEME = /^((openid|eudi|haip)[a-z\d-]*|[a-z][a-z\d-]*(\.[a-z\d-]+)+):$/;

/**
 * Clients are not registered, so a browser is sent on only to an app, to this machine, to where the operator allows,
 * under the address of a client that has proved it, or wherever the holder of an offer says over https.
 */
export function mayRedirectTo({ settings }: Issuer, target: string, client: Client, hasOffer: boolean): boolean {
  if (!/^[!-~]+$/.test(target) || target.includes('#') || !URL.canParse(target)) return false;
  const { protocol, username, password } = new URL(target);
  if (username || password) return false;
  const isWeb = /^https?:$/.test(protocol);
  if (settings.redirectUris.some((allowed) => (isWeb ? liesUnder(target, allowed) : allowed.startsWith(protocol))))
    return true;
  if (!isWeb) return APP_SCHEME.test(protocol);
  if (client.keys) return liesUnder(target, client.id);
  return isLoopback(target) || (hasOffer && protocol === 'https:');
}

export function backToClient(
  { authUrl }: Issuer,
  { redirectUri, state }: Pick<CodeSession, 'redirectUri' | 'state'>,
  parameters: Record<string, string>,
): string {
  return withQuery(redirectUri, { ...parameters, state, iss: authUrl });
}
