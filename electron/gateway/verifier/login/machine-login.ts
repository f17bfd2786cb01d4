import { randomUUID } from 'node:crypto';
import jsonld from 'jsonld';
import { z } from 'zod';
import type { GatewayConfig } from '@app/gateway/config/load';
import { Recent } from '@app/gateway/recent';
import type { Context } from '@app/workspace/context';
import { allowListOf } from '@net/allow-list';
import { guardedFetch, type GuardedRequest } from '@net/guarded-fetch';
import { messageOf } from '@shared/errors/index';
import { WebUrl } from '@shared/gateway/service';
import { shown } from '@trust/checks/findings';
import { createPresentation } from '@trust/create/presentation';
import type { Outside } from '@trust/evidence';
import { BUNDLED_CONTEXTS } from '@trust/formats/linked-data/contexts';
import { parseJson, textOf, valueAt } from '@trust/json';
import { encodeJsonPart } from '@trust/jws/sign';
import type { JsonObject } from '@trust/records';
import { sha256Bytes } from '@trust/sha256';
import { isoOf, secondsOf } from '@trust/time';
import { CONTEXT_V1, TYPES } from '@trust/vocabulary';
import { readMachineIdentity, type MachineIdentity } from './machine-identity';

const SUITE_CONTEXT = 'https://w3id.org/security/suites/jws-2020/v1';
const LIFE_SECONDS = 300;

export interface PresentOptions {
  audience: string;
  now: Date;
  /** For a context of the credential that does not come with Trustdesk. */
  fetchContext(url: string): Promise<unknown>;
}

async function canonicalHash(document: JsonObject, { fetchContext }: PresentOptions): Promise<Buffer> {
  const documentLoader = async (url: string) => ({
    documentUrl: url,
    document: BUNDLED_CONTEXTS.get(url) ?? (await fetchContext(url)),
  });
  return sha256Bytes(await jsonld.canonize(document, { documentLoader, safe: true }));
}

async function linkedDataPresentation(
  { signer, credential }: MachineIdentity,
  occasion: PresentOptions,
): Promise<JsonObject> {
  const context = { '@context': [CONTEXT_V1, SUITE_CONTEXT] };
  const frame = { ...context, id: `urn:uuid:${randomUUID()}`, type: [TYPES.presentation] };
  const presentation = { ...frame, holder: signer.did, verifiableCredential: [credential] };
  const proof = {
    type: 'JsonWebSignature2020',
    created: isoOf(secondsOf(occasion.now)),
    expires: isoOf(secondsOf(occasion.now) + LIFE_SECONDS),
    domain: occasion.audience,
    challenge: randomUUID(),
    proofPurpose: 'authentication',
    verificationMethod: signer.kid,
  };
  const header = encodeJsonPart({ alg: signer.alg, b64: false, crit: ['b64'] });
  const hashes = [await canonicalHash({ ...context, ...proof }, occasion), await canonicalHash(presentation, occasion)];
  const signature = await signer.sign(Buffer.concat([Buffer.from(`${header}.`), ...hashes]));
  return { ...presentation, proof: { ...proof, jws: `${header}..${Buffer.from(signature).toString('base64url')}` } };
}

/** A JSON-LD proof cannot cover a JWT, so such a credential goes in a JWT presentation. */
export async function machinePresentation(identity: MachineIdentity, occasion: PresentOptions): Promise<string> {
  const { signer, credential } = identity;
  if (typeof credential !== 'string') return encodeJsonPart(await linkedDataPresentation(identity, occasion));
  const { audience, now } = occasion;
  const expiresAt = new Date(now.getTime() + LIFE_SECONDS * 1000);
  return createPresentation(signer, { credentials: [credential], audience, issuedAt: now, expiresAt });
}

const SCOPE = 'tir_read';
/** A token that has expired sooner is replaced when the list refuses it. */
const TOKEN_REUSE_MS = 3600 * 1000;

const Metadata = z.object({
  issuer: z.string().optional(),
  token_endpoint: WebUrl,
  grant_types_supported: z.array(z.string()).refine((grants) => grants.includes('vp_token')),
  scopes_supported: z.array(z.string()).refine((scopes) => scopes.includes(SCOPE)),
});

const listOf = (url: string): string => url.replace(/\/v\d\/issuers\/.*$/, '');

/** Asks a list that wants an access token, which it gets with the gateway's own credential. */
export async function openMachineLogin(context: Context, config: GatewayConfig): Promise<Outside> {
  const identity = await readMachineIdentity(config);
  const allowList = allowListOf(config.verifier.allowedHosts);
  const tokens = new Recent<string>(TOKEN_REUSE_MS);

  // The operator named the list, and not the hosts that the list names.
  const send = (list: string, request: GuardedRequest) =>
    guardedFetch(request, {
      env: context.env,
      allows: allowList.allows,
      isConfigured: (url) => url.origin === new URL(list).origin || allowList.isConfigured(url),
      timeoutMs: config.verifier.statusListHttpTimeout * 1000,
    });

  async function logIn(list: string): Promise<string> {
    const discovered = await send(list, { url: `${list}/.well-known/openid-configuration` });
    const metadata = Metadata.safeParse(parseJson(discovered.body)).data;
    if (!metadata) throw new Error(`It wants a token, but offers no vp_token grant with the scope ${SCOPE}.`);
    const { token_endpoint: url, issuer = url } = metadata;
    // A list must not be able to have us make a presentation that it can use elsewhere.
    const audience = URL.canParse(issuer) && new URL(issuer).origin === new URL(url).origin ? issuer : url;
    const fetchContext = async (address: string) => parseJson((await send(list, { url: address })).body);
    const vp_token = await machinePresentation(identity, { audience, now: context.now(), fetchContext });
    const { status, body } = await send(list, {
      url,
      method: 'POST',
      headers: { 'content-type': 'application/x-www-form-urlencoded', client_id: config.m2m.clientId ?? '' },
      body: String(
        new URLSearchParams({ grant_type: 'vp_token', scope: SCOPE, presentation_submission: '', vp_token }),
      ),
    }).catch((cause: unknown) => {
      const remedy = `If ${new URL(url).origin} is yours, add it to verifier.allowedHosts.`;
      throw new Error(`Its token endpoint could not be used. ${messageOf(cause)} ${remedy}`, { cause });
    });
    const answer = parseJson(body);
    const token = textOf(valueAt(answer, 'access_token'));
    if (status === 200 && token) return token;
    throw new Error(
      `Its token endpoint refused the gateway's credential (${shown(valueAt(answer, 'summary') ?? status)}).`,
    );
  }

  return {
    async request({ url, accept }) {
      const list = listOf(url);
      const ask = async () => {
        const token = await tokens.get(list, () => logIn(list));
        return send(list, { url, headers: { accept, authorization: `Bearer ${token}` } });
      };
      let answer = await ask();
      if (answer.status === 401 || answer.status === 403) {
        tokens.forget(list);
        answer = await ask();
      }
      const { status, body } = answer;
      return { state: 'answered', status, body, source: 'outside', obtainedAt: context.now().toISOString() };
    },
  };
}
