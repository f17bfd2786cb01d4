import { randomUUID } from 'node:crypto';
import { isTransient } from '@net/backoff';
import type { HttpReply } from '@net/transport';
import { TrustdeskError } from '@shared/errors/index';
import { isLoopback, serviceUrl } from '@shared/network';
import { isObject, parseJson, textOf } from '@trust/json';
import type { Scope } from './contracts/contract';
import { detailOf, quoteServer, unexpectedStatus, unusableReply } from './http-errors';
import type { RestClient } from './rest';

export interface AccessToken {
  token: string;
  lifeSeconds: number;
}

interface Definition {
  id: string;
  descriptorIds: string[];
  algorithms: string[];
}

export type Present = (request: { audience: string; algorithms: string[]; withCredential: boolean }) => Promise<string>;

// Servers of 2023 looked for the credential in the presentation, and later ones look in its JWT.
const CREDENTIAL_PATHS = ['$.vp.verifiableCredential[0]', '$.verifiableCredential[0]'];
const USUAL_LIFE_SECONDS = 900;

function readDefinition(value: unknown): Definition | undefined {
  if (!isObject(value) || typeof value.id !== 'string' || !Array.isArray(value.input_descriptors)) return undefined;
  const descriptorIds = value.input_descriptors.map((descriptor) => isObject(descriptor) && textOf(descriptor.id));
  if (!descriptorIds.every((id) => typeof id === 'string')) return undefined;
  const format = isObject(value.format) ? (value.format.jwt_vp ?? value.format.jwt_vp_json) : undefined;
  const algorithms = isObject(format) && Array.isArray(format.alg) ? format.alg.map(String) : ['ES256', 'ES256K'];
  return { id: value.id, descriptorIds, algorithms };
}

function submissionFor({ id, descriptorIds }: Definition, path: string | undefined): string {
  return JSON.stringify({
    id: randomUUID(),
    definition_id: id,
    descriptor_map: descriptorIds.map((descriptorId) => ({
      id: descriptorId,
      format: 'jwt_vp',
      path: '$',
      path_nested: { id: descriptorId, format: 'jwt_vc', path },
    })),
  });
}

/** A server that could name any audience would be handed a presentation that another network accepts. */
export function assertOwnAudience(audience: string, baseUrl: string, title: string): void {
  const own = URL.canParse(audience) && new URL(audience).origin === new URL(baseUrl).origin;
  if (own || (URL.canParse(audience) && isLoopback(audience) && isLoopback(baseUrl))) return;
  const remedy = 'If that is the network you mean, use its own address as the base URL.';
  const message = `${title} asks for a presentation addressed to ${quoteServer(audience)}.`;
  throw new TrustdeskError('REPLY_UNUSABLE', message, { remedy });
}

export function refusalOf(title: string, scope: Scope, reply: HttpReply): TrustdeskError {
  // When a registry that it consults fails, it still answers HTTP 400.
  const failed = isTransient(reply) || reply.status === 404 || /"error"\s*:\s*"server_error"/.test(reply.body);
  if (failed) return unexpectedStatus(title, reply);
  return new TrustdeskError('ACCESS_REFUSED', `${title} gave no access token for ${scope}: ${detailOf(reply)}`);
}

/** The server remembers each nonce even if it then fails, so `fields` makes a new presentation for every attempt. */
export function requestToken(
  rest: RestClient,
  base: string,
  scope: Scope,
  signal: AbortSignal,
  fields: () => Promise<object>,
): Promise<HttpReply> {
  const makeBody = async () =>
    new URLSearchParams({ grant_type: 'vp_token', scope: `openid ${scope}`, ...(await fields()) }).toString();
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  return rest.http.request({ url: `${base}/token`, method: 'POST', headers, makeBody, signal });
}

/** Trades presentations for access tokens, with Authorisation v3 or v4. */
export class Authorisation {
  readonly #definitions = new Map<Scope, Definition>();
  #audience: string | undefined;
  #pathThatWorked = 0;

  constructor(private readonly rest: RestClient) {}

  async token(scope: Scope, present: Present, signal: AbortSignal): Promise<AccessToken> {
    const audience = (this.#audience ??= await this.#readAudience(signal));
    const definition = await this.#definition(scope, signal);
    const withCredential = definition.descriptorIds.length > 0;
    const base = serviceUrl(this.rest.network, 'authorisation');
    const first = this.#pathThatWorked;
    let refusal: HttpReply | undefined;
    for (const index of [first, 1 - first]) {
      const reply = await requestToken(this.rest, base, scope, signal, async () => ({
        vp_token: await present({ audience, algorithms: definition.algorithms, withCredential }),
        presentation_submission: submissionFor(definition, CREDENTIAL_PATHS[index]),
      }));
      if (reply.status === 200) {
        this.#pathThatWorked = index;
        return readAccessToken(reply, this.#title);
      }
      refusal ??= reply;
      if (!withCredential || !/submission/i.test(detailOf(reply))) throw refusalOf(this.#title, scope, reply);
    }
    throw refusalOf(this.#title, scope, refusal as HttpReply);
  }

  get #title(): string {
    return this.rest.titleOf('authorisation');
  }

  async #readAudience(signal: AbortSignal): Promise<string> {
    const read = (value: unknown) => (isObject(value) ? textOf(value.issuer) : undefined);
    const issuer = await this.rest.json('authorisation', '/.well-known/openid-configuration', read, { signal });
    if (!issuer) throw unusableReply(this.#title);
    assertOwnAudience(issuer, this.rest.network.baseUrl, this.#title);
    return issuer;
  }

  async #definition(scope: Scope, signal: AbortSignal): Promise<Definition> {
    const known = this.#definitions.get(scope);
    if (known) return known;
    const url = `${serviceUrl(this.rest.network, 'authorisation')}/presentation-definitions?scope=openid%20${scope}`;
    const reply = await this.rest.http.request({ url, headers: { accept: 'application/json' }, signal });
    if (reply.status === 400) throw new TrustdeskError('METHOD_UNSUPPORTED', `${this.#title} has no scope ${scope}.`);
    if (reply.status !== 200) throw unexpectedStatus(this.#title, reply);
    const definition = readDefinition(parseJson(reply.body));
    if (!definition) throw unusableReply(this.#title);
    // v3 announces ES256 alone, yet takes ES256K, which is all that a new DID has.
    if (scope.startsWith('didr_') && !definition.algorithms.includes('ES256K')) definition.algorithms.push('ES256K');
    this.#definitions.set(scope, definition);
    return definition;
  }
}

export function isBearerToken(value: unknown): value is string {
  return typeof value === 'string' && /^[\w.~+/=-]{16,20000}$/.test(value);
}

export function readAccessToken({ body }: HttpReply, title: string): AccessToken {
  const value = parseJson(body);
  if (!isObject(value) || !isBearerToken(value.access_token)) throw unusableReply(title);
  return { token: value.access_token, lifeSeconds: Number(value.expires_in) || USUAL_LIFE_SECONDS };
}
