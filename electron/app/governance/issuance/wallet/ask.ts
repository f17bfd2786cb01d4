import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { PRE_AUTHORISED_GRANT, PROOF_TYPE } from '@app/gateway/issuance/kinds';
import { ebsiReader } from '@app/mirror/clients';
import { keyOf } from '@app/signing/identities/identity-keys';
import { jwsSigner, signingKeys } from '@app/signing/identities/signers';
import { service, type Context } from '@app/workspace/context';
import { FinalError, type ActionRun } from '@app/workspace/steps';
import { knownIdentity } from '@app/workspace/stores/identities';
import { Backoff, type RetryRule } from '@net/backoff';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { describeKind, type Kind } from '@shared/issuance';
import { textOf } from '@trust/json';
import { signJws } from '@trust/jws/sign';
import { secondsOf } from '@trust/time';
import { keyIdFor } from '../../documents/own-document';
import { alone, applications, secretsOf, keep, type CredentialRequest, type StoredApplication } from './applications';
import { authorisationGrant, clientIdOf, type Exchange } from './code-flow';
import { asListed, issuerMetadataOf, serverMetadataOf, type IssuerMetadata } from './discover';
import { expected, isIssuerDown, postForm, postWithToken, send, type Reply } from './http';
import { readAnswer } from './read-answer';
import type { Link } from './read-link';

export type FlowSecrets = Partial<Pick<Link, 'code' | 'flow' | 'server' | 'entries'>> & {
  pin?: string;
  present: string[];
};

/** A job's steps are stored, so a code, a PIN and credentials to present wait here instead. */
export const flowSecrets = service(() => new LRUCache<string, FlowSecrets>({ max: 50, ttl: 3_600_000 }));

const RETRIES: RetryRule = { firstPauseMs: 500, withinMs: 10_000, attempts: 4 };

const Text = z.string().max(16_384);
const Nonce = z.object({ c_nonce: Text });
const Granted = z.object({
  access_token: Text.regex(/^[!-~]+$/),
  c_nonce: Text.optional(),
  authorization_details: z
    .array(z.object({ credential_configuration_id: Text.optional(), credential_identifiers: z.array(Text).optional() }))
    .optional(),
});
type Granted = z.infer<typeof Granted>;

export async function isNewcomer(context: Context, { method, did }: Identity): Promise<boolean> {
  return method === 'ebsi' && !(await ebsiReader(context).didDocument(did));
}

/** The key that signs while no registry lists any. */
export function newcomerKey(identity: Identity) {
  const key = signingKeys(identity).find(({ role, algorithm }) => role === 'signing' && algorithm === 'ES256');
  if (key) return key;
  throw new TrustdeskError('KEY_UNSUITABLE', `${identity.name} has no ES256 signing key, which an issuer asks for.`);
}

async function grantOf(exchange: Exchange, { flow, code, pin }: FlowSecrets) {
  if (flow !== 'pre-authorised') return authorisationGrant(exchange, code);
  const pinName = exchange.credentialRequest.dialect === 'ebsi' ? 'user_pin' : 'tx_code';
  return { grant_type: PRE_AUTHORISED_GRANT, 'pre-authorized_code': code, [pinName]: pin };
}

function requestBody({ credentialRequest, entries }: Exchange, granted: Granted, kind: Kind, jwt: string): object {
  if (credentialRequest.dialect === 'ebsi') return { ...asListed(entries, kind), proof: { proof_type: 'jwt', jwt } };
  const { id } = kind;
  const detail = granted.authorization_details?.find((entry) => entry.credential_configuration_id === id);
  const [identifier] = detail?.credential_identifiers ?? [];
  return {
    ...(identifier ? { credential_identifier: identifier } : { credential_configuration_id: id }),
    proofs: { jwt: [jwt] },
  };
}

async function nonceFor(context: Context, { dialect }: CredentialRequest, { nonce_endpoint: url }: IssuerMetadata) {
  if (dialect === 'ebsi' || !url) return undefined;
  return expected(Nonce, await send(context, { url, body: '' }), 'The nonce').c_nonce;
}

/** The drafts send the nonce to use along with the refusal, and 1.0 has an error for it. */
const wantsNewNonce = ({ json: { error, c_nonce: nonce } }: Reply): boolean =>
  error === 'invalid_nonce' || (error !== undefined && nonce !== undefined);

/** The code is spent by now, so giving up at the first outage would cost the offer. */
async function withRetries<Result>(attempt: () => Promise<Result>): Promise<Result> {
  for (const backoff = new Backoff(RETRIES); ;) {
    try {
      return await attempt();
    } catch (error) {
      if (!isIssuerDown(error) || !(await backoff.again())) throw error;
    }
  }
}

async function exchangeFor(
  context: Context,
  application: StoredApplication,
  credentialRequest: CredentialRequest,
  secrets: FlowSecrets,
  why: string,
) {
  const { did, dialect } = credentialRequest;
  const identity = knownIdentity(context, did);
  const isNew = await isNewcomer(context, identity);
  const key = isNew ? newcomerKey(identity) : keyOf(identity, await keyIdFor(context, identity, 'authentication'));
  const signer = await jwsSigner(context, identity, { reason: why, keyId: key.id });
  const belongings = await secretsOf(context, application);
  const issuer = await issuerMetadataOf(context, credentialRequest.issuer, dialect);
  const server = await serverMetadataOf(context, issuer, dialect, secrets.server);
  // Our authorisation to onboard is no secret once the DID is registered, and a root is asked to show it.
  const present = [...secrets.present, ...(isNew ? [] : belongings.credentials)];
  const entries = [...(secrets.entries ?? []), ...(issuer.credentials_supported ?? [])];
  const exchange = { context, credentialRequest, server, signer, present, entries };
  const grant = await grantOf(exchange, secrets);
  const granted = expected(Granted, await postForm(context, server.token_endpoint, grant), 'The token');
  const isAnonymous = secrets.flow === 'pre-authorised';
  let nonce = granted.c_nonce;
  if (isNew) application.fingerprint = key.fingerprint;

  async function post(kind: Kind): Promise<Reply> {
    nonce = (await nonceFor(context, credentialRequest, issuer)) ?? nonce;
    const iss = isAnonymous && dialect === '1.0' ? undefined : clientIdOf(credentialRequest);
    const claims = { iss, aud: credentialRequest.issuer, iat: secondsOf(context.now()), nonce };
    // With no registry and no key set to look in, the proof has to bring its key.
    const jwk = isNew && !credentialRequest.walletUrl ? key.publicJwk : undefined;
    const request = requestBody(exchange, granted, kind, await signJws(signer, claims, { typ: PROOF_TYPE, jwk }));
    const reply = await postWithToken(context, issuer.credential_endpoint, granted.access_token, request);
    nonce = textOf(reply.json.c_nonce) ?? nonce;
    return reply;
  }

  for (const [index, kind] of credentialRequest.kinds.entries()) {
    const answer = await withRetries(async () => {
      const reply = await post(kind);
      return readAnswer(wantsNewNonce(reply) ? await post(kind) : reply, kind, did);
    });
    const endpoint = issuer.deferred_credential_endpoint;
    if (answer.credential) belongings.credentials.push(answer.credential);
    else if (endpoint) {
      const bearer = answer.acceptance_token ?? granted.access_token;
      const transaction = answer.acceptance_token ? undefined : answer.transaction_id;
      belongings.pending.push({ kind, endpoint, bearer, transaction });
    } else
      throw new TrustdeskError('ISSUER_UNUSABLE', 'The issuer defers its answer, and names no place to collect it.');
    // Kept with what has arrived, so that it holds too if this process dies before the next one does.
    const lacking = credentialRequest.kinds.slice(index + 1).map(describeKind);
    application.refusal = lacking.length > 0 ? `Not obtained: ${lacking.join('; ')}.` : undefined;
    application.later = credentialRequest.later;
    await keep(context, application, belongings);
  }
}

/** A job's step. A wrong PIN is put right by asking again, and not by retrying this job. */
export function askIssuer(
  context: Context,
  credentialRequest: CredentialRequest,
  { why, task }: ActionRun,
): Promise<void> {
  return alone(context, task, async () => {
    const earlier = applications(context).find(credentialRequest.id);
    if (earlier && earlier.later?.id !== credentialRequest.kinds[0]?.id) return;
    const application: StoredApplication = earlier ?? {
      ...credentialRequest,
      version: 1,
      state: 'received',
      createdAt: context.now().toISOString(),
    };
    const secrets = earlier ? { present: [] } : flowSecrets(context).get(credentialRequest.id);
    try {
      if (!secrets)
        throw new TrustdeskError('REVIEW_EXPIRED', 'Offers are not stored.', { remedy: 'Paste the link again.' });
      await exchangeFor(context, application, credentialRequest, secrets, why);
    } catch (error) {
      if (!(error instanceof TrustdeskError)) throw error;
      if (!application.refusal) throw new FinalError(error.code, error.message, { remedy: error.remedy });
      // What did arrive is still to be registered, so the application goes on.
      applications(context).save({ ...application, refusal: `${application.refusal} ${error.message}` });
    } finally {
      flowSecrets(context).delete(credentialRequest.id);
    }
  });
}
