import { randomBytes, randomUUID } from 'node:crypto';
import { z } from 'zod';
import { JWT_ASSERTION } from '@app/gateway/issuance/kinds';
import { checkAudience, checkTimes, BadMessage, openMessage, signingKeyAmong } from '@app/gateway/issuance/messages';
import { fetchKeys } from '@app/gateway/issuance/reach';
import { definitionMatcher } from '@app/gateway/queries/presentation-definition';
import type { Presented } from '@app/gateway/queries/presented';
import { withQuery } from '@app/gateway/urls';
import type { Context } from '@app/workspace/context';
import { errorWith, TrustdeskError } from '@shared/errors/index';
import { PresentationDefinition } from '@shared/gateway/queries';
import { parseInput } from '@shared/parse';
import { createPresentation } from '@trust/create/presentation';
import { splitDidUrl } from '@trust/did/parse';
import { isObject, parseJson, stringsOf } from '@trust/json';
import { decodeJws } from '@trust/jws/decode';
import { signJws } from '@trust/jws/sign';
import type { JsonObject } from '@trust/records';
import { sha256 } from '@trust/sha256';
import type { JwsSigner } from '@trust/signer';
import { secondsOf } from '@trust/time';
import { withBaseTypes } from '@trust/vocabulary';
import type { CredentialRequest } from './applications';
import { asListed, Url, type ServerMetadata } from './discover';
import { postForm, refusalOf, send, type Reply } from './http';

const MESSAGE_SECONDS = 300;
const HOLDER_CALLBACK = 'openid://callback';

export interface Exchange {
  context: Context;
  credentialRequest: CredentialRequest;
  server: ServerMetadata;
  signer: JwsSigner;
  /** The credentials that the user agreed to show. */
  present: string[];
  /** The credentials as the issuer lists them in EBSI's dialect. */
  entries: unknown[];
}

const Challenge = z.object({
  response_type: z.enum(['id_token', 'vp_token']),
  redirect_uri: Url,
  state: z.string().max(4096).optional(),
  nonce: z.string().max(4096),
  presentation_definition: z
    .preprocess((value) => (typeof value === 'string' ? parseJson(value) : value), PresentationDefinition)
    .optional(),
});

const unusable = errorWith('ISSUER_UNUSABLE');

export const clientIdOf = ({ walletUrl, did }: CredentialRequest): string => walletUrl ?? did;

/** A key set names a key by its bare id. */
function signed({ context, server, signer }: Exchange, claims: JsonObject, asClient = false): Promise<string> {
  const iat = secondsOf(context.now());
  const frame = { aud: server.issuer, iat, exp: iat + MESSAGE_SECONDS, jti: randomUUID() };
  return signJws(signer, { ...claims, ...frame }, asClient ? { kid: splitDidUrl(signer.kid).fragment } : {});
}

function detailsOf({ credentialRequest: { kinds, later, aim, dialect, issuer }, entries }: Exchange): JsonObject[] {
  return [...kinds, ...(later ? [later] : [])].map((kind) => ({
    type: 'openid_credential',
    locations: [issuer],
    ...(dialect === 'ebsi' ? asListed(entries, kind) : { credential_configuration_id: kind.id }),
    ...(aim &&
      aim.role === kind.role &&
      aim.types.length > 0 && { accreditedFor: [{ types: withBaseTypes(aim.types) }] }),
  }));
}

function redirectIn(reply: Reply): URLSearchParams {
  const location = reply.location ?? reply.json.redirect_uri;
  if (reply.status >= 400) throw refusalOf(reply);
  const parameters =
    typeof location === 'string' && URL.canParse(location) ? new URL(location).searchParams : undefined;
  if (parameters?.has('error')) throw refusalOf({ ...reply, json: Object.fromEntries(parameters) });
  if (parameters && ['code', 'request', 'request_uri', 'nonce'].some((name) => parameters.has(name))) return parameters;
  throw unusable(
    `${reply.host} wants a login in a browser, which Trustdesk cannot do. Ask for a pre-authorised offer.`,
  );
}

async function readChallenge({ context, server, credentialRequest }: Exchange, parameters: URLSearchParams) {
  const reference = parameters.get('request_uri');
  const token = reference
    ? (await send(context, { url: reference, headers: { accept: '*/*' } })).text
    : parameters.get('request');
  let stated: JsonObject = Object.fromEntries(parameters);
  try {
    if (token) {
      const jws = openMessage(token.trim());
      checkAudience(jws, clientIdOf(credentialRequest));
      checkTimes(jws, context.now());
      if (!server.jwks_uri || !(await signingKeyAmong(jws, await fetchKeys(context, server.jwks_uri))))
        throw new BadMessage('is not signed by one of its keys');
      stated = { state: stated.state, ...jws.payload };
    }
  } catch (error) {
    throw error instanceof BadMessage ? unusable(`The request of ${server.issuer} ${error.message}.`) : error;
  }
  const challenge = parseInput(Challenge, stated, `The request of ${server.issuer}`, 'ISSUER_UNUSABLE');
  // What we sign is addressed to the server. Whoever else got it could log in there as us.
  if (new URL(challenge.redirect_uri).origin === new URL(server.issuer).origin) return challenge;
  throw unusable(`${server.issuer} wants its answer sent to another host.`);
}

function presented(token: string): Presented {
  const { header, payload } = decodeJws(token);
  const document = isObject(payload.vc) ? payload.vc : payload;
  return { family: 'jwt', types: stringsOf(document.type), alg: String(header.alg), payload, document };
}

/** Shows only what a descriptor asks for. */
async function presentation(exchange: Exchange, definition: PresentationDefinition | undefined, nonce: string) {
  const { context, server, signer, present } = exchange;
  if (!definition) throw unusable(`${server.issuer} asks for a presentation without saying of what.`);
  const credentials: string[] = [];
  const entries = [];
  for (const descriptor of definition.input_descriptors) {
    const misfitOf = definitionMatcher({ ...definition, input_descriptors: [descriptor], submission_requirements: [] });
    const misfits = await Promise.all(present.map((token) => misfitOf([presented(token)])));
    const token = present[misfits.indexOf(undefined)];
    if (token === undefined) {
      throw new TrustdeskError(
        'ISSUER_REFUSED',
        `The issuer asks to be shown a credential: ${descriptor.id.slice(0, 200)}.`,
        { remedy: 'Ask again, and give that credential to present.' },
      );
    }
    if (!credentials.includes(token)) credentials.push(token);
    const path = `$.verifiableCredential[${credentials.indexOf(token)}]`;
    const nested = { id: descriptor.id, format: 'jwt_vc', path };
    entries.push({ id: descriptor.id, format: 'jwt_vp', path: '$', path_nested: nested });
  }
  const issuedAt = context.now();
  const [validFrom, expiresAt] = [-60, MESSAGE_SECONDS].map((seconds) => new Date(+issuedAt + seconds * 1000));
  const draft = { credentials, audience: server.issuer, nonce, issuedAt, validFrom, expiresAt };
  const submission = { id: randomUUID(), definition_id: definition.id, descriptor_map: entries };
  return { vp_token: await createPresentation(signer, draft), presentation_submission: JSON.stringify(submission) };
}

async function answerChallenge(exchange: Exchange, parameters: URLSearchParams): Promise<URLSearchParams> {
  const { did } = exchange.credentialRequest;
  const { nonce, state, ...challenge } = await readChallenge(exchange, parameters);
  const answer =
    challenge.response_type === 'id_token'
      ? { id_token: await signed(exchange, { iss: did, sub: did, nonce }) }
      : await presentation(exchange, challenge.presentation_definition, nonce);
  return redirectIn(await postForm(exchange.context, challenge.redirect_uri, { ...answer, state }));
}

/** Runs the authorisation code flow up to the token endpoint, and gives the form to post there. */
export async function authorisationGrant(exchange: Exchange, issuerState?: string): Promise<Record<string, string>> {
  const { context, credentialRequest, server } = exchange;
  const { walletUrl } = credentialRequest;
  if (!server.authorization_endpoint) throw unusable(`${server.issuer} has no authorisation endpoint.`);
  const verifier = randomBytes(32).toString('base64url');
  const client = {
    client_id: clientIdOf(credentialRequest),
    redirect_uri: walletUrl ? `${walletUrl}/code-cb` : HOLDER_CALLBACK,
  };
  const plain = {
    ...client,
    response_type: 'code',
    scope: credentialRequest.dialect === 'ebsi' ? 'openid' : undefined,
    state: randomUUID(),
    nonce: randomUUID(),
    issuer_state: issuerState,
    code_challenge: sha256(verifier, 'base64url'),
    code_challenge_method: 'S256',
  };
  const details = detailsOf(exchange);
  const metadata = {
    authorization_endpoint: 'openid:',
    ...(walletUrl && { jwks_uri: `${walletUrl}/jwks`, redirect_uris: [client.redirect_uri] }),
  };
  const whole = { ...plain, authorization_details: details, client_metadata: metadata };
  const url = withQuery(server.authorization_endpoint, {
    ...plain,
    authorization_details: JSON.stringify(details),
    client_metadata: JSON.stringify(metadata),
    request: walletUrl && (await signed(exchange, { ...whole, iss: walletUrl }, true)),
  });

  let parameters = redirectIn(await send(context, { url, keepRedirect: true }));
  if (!parameters.has('code')) parameters = await answerChallenge(exchange, parameters);
  const code = parameters.get('code');
  if (!code || parameters.get('state') !== plain.state || (parameters.get('iss') ?? server.issuer) !== server.issuer)
    throw unusable(`The answer of ${server.issuer} does not belong to our request.`);
  const assertion = walletUrl && {
    client_assertion_type: JWT_ASSERTION,
    client_assertion: await signed(exchange, { iss: walletUrl, sub: walletUrl }, true),
  };
  return { grant_type: 'authorization_code', code, code_verifier: verifier, ...client, ...assertion };
}
