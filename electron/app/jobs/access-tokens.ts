import { randomUUID } from 'node:crypto';
import { Authorisation, type AccessToken, type Present } from '@ebsi/authorisation';
import type { ContractMethod, Scope } from '@ebsi/contracts/contract';
import type { Bearer } from '@ebsi/registry-writer';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { Identity, IdentityKey } from '@shared/identity';
import { createPresentation } from '@trust/create/presentation';
import type { JwsSigner } from '@trust/signer';
import { service, type Context } from '../context';
import { knownIdentity } from '../identities/find-identity';
import { jwsSigner, signingKeys } from '../identities/signers';
import { ebsiReader } from '../networks/clients';

// The server allows no clock difference, and a life of five minutes at most.
const BACKDATE_MS = 120_000;
const PRESENTATION_LIFE_MS = 150_000;
const RENEW_EARLY_SECONDS = 60;

export interface AccessRequest {
  did: string;
  scope: Scope;
  method: ContractMethod;
  credential?: string;
  why: string;
}

const authorisation = service((context) => new Authorisation(ebsiReader(context)));

/** Access tokens live in this map and nowhere else. */
const heldTokens = service(() => new Map<string, { token: string; renewAt: number }>());

/** A key of ours that the server will find in the DID document, under the purpose that it checks. */
async function presentingKey(
  context: Context,
  identity: Identity,
  scope: Scope,
  algorithms: readonly string[],
  signal: AbortSignal,
): Promise<IdentityKey> {
  const pending = identity.keys.filter(({ state, role }) => state === 'pending' && role !== 'encryption');
  let keys = [...signingKeys(identity), ...pending].filter(({ algorithm }) => algorithms.includes(algorithm));
  const purpose = scope === 'tnt_authorise' ? 'capabilityInvocation' : 'authentication';
  if (scope === 'didr_invite') keys = keys.filter(({ address }) => address);
  else if (identity.method === 'ebsi') {
    const document = await ebsiReader(context).didDocument(identity.did, { signal });
    if (!document) throw new TrustdeskError('DID_UNREGISTERED', `${identity.name} is not in the DID Registry.`);
    keys = keys.filter(({ id }) => [document[purpose]].flat().includes(`${identity.did}#${id}`));
  }
  if (keys[0]) return keys[0];
  throw new TrustdeskError(
    'ACCESS_REFUSED',
    `${identity.name} has no ${algorithms.join(' or ')} key registered for ${purpose}, which ${scope} needs.`,
    { remedy: 'Compare the keys of this workspace with the DID document: `trustdesk did show`.' },
  );
}

async function obtain(context: Context, request: AccessRequest, signal: AbortSignal): Promise<AccessToken> {
  const { did, scope, credential, why } = request;
  const identity = knownIdentity(context, did);
  const signerFor = async (algorithms: readonly string[]): Promise<JwsSigner> =>
    jwsSigner(context, identity, {
      keyId: (await presentingKey(context, identity, scope, algorithms, signal)).id,
      kind: 'access-request',
      what: `A request for an access token (${scope})`,
      reason: why,
    });
  if (scope === 'siop') {
    const { openSiopSession } = await import('@ebsi/siop-session');
    return openSiopSession(ebsiReader(context), await signerFor(['ES256']), context.now(), signal);
  }
  const present: Present = async ({ audience, algorithms, withCredential }) => {
    if (withCredential && !credential) {
      throw new TrustdeskError('ACCESS_REFUSED', `${identity.name} has no credential to present for ${scope}.`);
    }
    const now = context.now();
    return createPresentation(await signerFor(algorithms), {
      credentials: withCredential && credential ? [credential] : [],
      audience,
      nonce: randomUUID(),
      issuedAt: now,
      validFrom: new Date(now.getTime() - BACKDATE_MS),
      expiresAt: new Date(now.getTime() + PRESENTATION_LIFE_MS),
    });
  };
  try {
    return await authorisation(context).token(scope, present, signal);
  } catch (error) {
    // The issuer may have stored another accreditation since this job was reviewed.
    const outgrown =
      scope === 'tir_invite' && hasCode(error, 'ACCESS_REFUSED') && error.message.includes('"tir_write"');
    if (!outgrown || !request.method.scopes.includes('tir_write')) throw error;
    return authorisation(context).token('tir_write', present, signal);
  }
}

export function bearerFor(context: Context, request: AccessRequest, signal: AbortSignal): Bearer {
  const name = `${request.did} ${request.scope}`;
  return async (refused) => {
    const held = heldTokens(context).get(name);
    if (held && held.token !== refused && held.renewAt > context.now().getTime()) return held.token;
    const { token, lifeSeconds } = await obtain(context, request, signal);
    const usableSeconds = Math.max(lifeSeconds - RENEW_EARLY_SECONDS, lifeSeconds / 2);
    heldTokens(context).set(name, { token, renewAt: context.now().getTime() + usableSeconds * 1000 });
    return token;
  };
}
