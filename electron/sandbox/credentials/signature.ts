import { messageOf } from '@shared/errors/index';
import { didKeyUrl, jwkOfDidKey } from '@trust/did/key';
import { splitDidUrl } from '@trust/did/parse';
import { decodeJws, type Jws } from '@trust/jws/decode';
import { verifyJws } from '@trust/jws/verify';
import type { PublicJwk, Relationship } from '@trust/records';
import { sha256 } from '../chain/call';
import { documentAt } from '../contracts/did/record';
import type { Sandbox } from '../sandbox';

/** Why a token is refused, in the words of EBSI's libraries. */
export class Rejection extends Error {
  readonly oauthError: string = 'invalid_request';
}

export function insist(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new Rejection(reason);
}

export function decoded(token: string): Jws {
  try {
    return decodeJws(token);
  } catch (error) {
    throw new Rejection(`Unable to decode the JWT: ${messageOf(error)}`);
  }
}

async function keyFor(
  { visible, node }: Sandbox,
  kid: string,
  purposes: Relationship[],
): Promise<PublicJwk | undefined> {
  const { did } = splitDidUrl(kid);
  if (did.startsWith('did:key:')) return kid === didKeyUrl(did) ? jwkOfDidKey(did).catch(() => undefined) : undefined;
  const record = visible.dids.records.get(did);
  insist(record, `Unable to resolve ${did}. Error: notFound. Identifier ${did} not found`);
  const document = documentAt(did, record, node.time);
  if (!purposes.some((purpose) => document[purpose]?.includes(kid))) return undefined;
  return document.verificationMethod?.find(({ id }) => id === kid)?.publicKeyJwk;
}

export async function requireSignature(
  sandbox: Sandbox,
  jws: Jws,
  signer: string,
  ...purposes: Relationship[]
): Promise<void> {
  const { kid } = jws.header;
  insist(typeof kid === 'string' && splitDidUrl(kid).did === signer, `The JWT "kid" MUST belong to "${signer}"`);
  const jwk = await keyFor(sandbox, kid, purposes);
  insist(
    jwk,
    `Could not find a verification method related to "${kid}" for the proof purpose "${purposes.join('" or "')}"`,
  );
  await requireSignedWith(sandbox, jws, jwk);
}

export async function requireSignedWith({ goodSignatures }: Sandbox, jws: Jws, jwk: PublicJwk): Promise<void> {
  const fact = sha256(JSON.stringify(jwk) + jws.signingInput + jws.signature);
  insist(goodSignatures.has(fact) || (await verifyJws(jws, jwk)), 'JWT validation failed: Signature invalid for JWT');
  goodSignatures.set(fact, true);
}
