import { randomUUID } from 'node:crypto';
import { ebsiReader } from '@app/mirror/clients';
import { service, type Context } from '@app/workspace/context';
import { knownIdentity } from '@app/workspace/stores/identities';
import { Authorisation, type AccessToken, type Present } from '@ebsi/authorisation';
import { isInviteScope, type ContractMethod, type Scope } from '@ebsi/contracts/contract';
import { isOutage } from '@ebsi/http-errors';
import { NODES_TRIED } from '@ebsi/nodes/node-pool';
import { openSiopSession } from '@ebsi/siop-session';
import { dcqlToken } from '@ebsi/writing/dcql-authorisation';
import type { Bearer } from '@ebsi/writing/writer';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { Identity, IdentityKey } from '@shared/identity';
import { createPresentation } from '@trust/create/presentation';
import { createSelfAttestation } from '@trust/create/self-attestation';
import { jwsSigner, signingKeys } from '../identities/signers';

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

const isCoreScope = (scope: Scope): boolean => scope.includes(':');
const registersDid = (scope: Scope): boolean => scope === 'didr_invite' || scope === 'did-registry:invite';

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
  const purpose = scope === 'tnt_authorise' || isCoreScope(scope) ? 'capabilityInvocation' : 'authentication';
  if (registersDid(scope)) keys = keys.filter(({ address }) => address);
  else if (identity.method === 'ebsi') {
    const document = await ebsiReader(context).didDocument(identity.did, { signal });
    if (!document) throw new TrustdeskError('DID_UNREGISTERED', `${identity.name} is not in the DID Registry.`);
    keys = keys.filter(({ id }) => [document[purpose]].flat().includes(`${identity.did}#${id}`));
  }
  if (keys[0]) return keys[0];
  throw new TrustdeskError(
    'ACCESS_REFUSED',
    `${identity.name} has no ${algorithms.join(' or ')} key registered for ${purpose}, which ${scope} needs.`,
    { remedy: 'Compare the keys of this workspace with the DID document (`trustdesk did show`).' },
  );
}

async function obtain(
  context: Context,
  request: AccessRequest,
  node: string,
  signal: AbortSignal,
): Promise<AccessToken> {
  const { did, scope, credential, why } = request;
  const identity = knownIdentity(context, did);
  const signerFor = async (algorithms: readonly string[]) => {
    const { id: keyId, publicJwk } = await presentingKey(context, identity, scope, algorithms, signal);
    const what = `A request for an access token (${scope})`;
    return {
      publicJwk,
      signer: await jwsSigner(context, identity, { keyId, kind: 'access-request', what, reason: why }),
    };
  };
  if (scope === 'siop') {
    return openSiopSession(ebsiReader(context), (await signerFor(['ES256'])).signer, context.now(), signal);
  }
  const present: Present = async ({ audience, algorithms, withCredential }) => {
    const attestsItself = isCoreScope(scope) && !isInviteScope(scope);
    if (withCredential && !credential && !attestsItself) {
      throw new TrustdeskError('ACCESS_REFUSED', `${identity.name} has no credential to present for ${scope}.`);
    }
    const { signer, publicJwk } = await signerFor(algorithms);
    const now = context.now();
    const period = {
      issuedAt: now,
      validFrom: new Date(now.getTime() - BACKDATE_MS),
      expiresAt: new Date(now.getTime() + PRESENTATION_LIFE_MS),
    };
    const presented = attestsItself ? await createSelfAttestation(signer, period) : credential;
    return createPresentation(signer, {
      credentials: withCredential && presented ? [presented] : [],
      audience,
      nonce: randomUUID(),
      ...period,
      // The registry does not hold this key yet.
      ...(scope === 'did-registry:invite' && { header: { jwk: { ...publicJwk } } }),
    });
  };
  if (isCoreScope(scope)) return dcqlToken(ebsiReader(context), { node, scope, present }, signal);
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
  const currentNode = (): Promise<string> => ebsiReader(context).http.node(signal);

  async function tokenAt(node: string, refused?: string) {
    const name = `${node} ${request.did} ${request.scope}`;
    const held = heldTokens(context).get(name);
    if (held && held.token !== refused && held.renewAt > context.now().getTime()) return { node, token: held.token };
    const { token, lifeSeconds } = await obtain(context, request, node, signal);
    const usableSeconds = Math.max(lifeSeconds - RENEW_EARLY_SECONDS, lifeSeconds / 2);
    heldTokens(context).set(name, { token, renewAt: context.now().getTime() + usableSeconds * 1000 });
    return { node, token };
  }

  // A presentation is made out to one node, so when the pool has left that node, the exchange begins again.
  return async (refused) => {
    for (let attempt = 1; ; attempt++) {
      const node = await currentNode();
      try {
        return await tokenAt(node, refused);
      } catch (error) {
        if (!isOutage(error) || attempt === NODES_TRIED || (await currentNode()) === node) throw error;
      }
    }
  };
}
