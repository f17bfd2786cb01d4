import { ebsiReader } from '@app/mirror/clients';
import { openVerifier } from '@app/verify/open-verifier';
import type { Context } from '@app/workspace/context';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import { didKeyOf } from '@trust/did/key';
import { parseDid, splitDidUrl } from '@trust/did/parse';
import { listOf, textOf } from '@trust/json';
import { decodeJws, type Jws } from '@trust/jws/decode';
import { verifyJws } from '@trust/jws/verify';
import { readNumericDate, secondsOf } from '@trust/time';
import { asyncService } from '../database';
import { PROOF_ALGORITHMS } from './kinds';
import { Jwk, MAX_DID_LENGTH, MAX_MESSAGE_LENGTH, type Basis, type NamedJwk } from './records';

const MAX_AGE_SECONDS = 300;
const CLOCK_SKEW_SECONDS = 60;

/** What is wrong with a signed message. It completes a sentence that begins with the message's name. */
export class BadMessage extends Error {}

/** Nothing is reused, so that a DID counts as soon as it is registered, and a key no longer once it is revoked. */
export const freshVerifier = asyncService((context) => openVerifier(context));

export function openMessage(token: string, maxLength = MAX_MESSAGE_LENGTH): Jws {
  let jws: Jws;
  try {
    jws = decodeJws(token, maxLength);
  } catch (error) {
    throw hasCode(error, 'TOKEN_MALFORMED', 'LIMIT_EXCEEDED') ? new BadMessage('is not a JWT of a usable size') : error;
  }
  if (PROOF_ALGORITHMS.includes(String(jws.header.alg))) return jws;
  throw new BadMessage(`must be signed with one of ${PROOF_ALGORITHMS.join(', ')}`);
}

export function checkAudience({ payload }: Jws, ...accepted: string[]): void {
  if (!listOf(payload.aud).some((audience) => accepted.includes(audience as string)))
    throw new BadMessage(`is not addressed to ${accepted[0]}`);
}

/** A claim that is not required is still checked where it is present. */
export function checkTimes({ payload }: Jws, at: Date, ...required: ('iat' | 'exp')[]): void {
  const [iat, nbf, exp] = (['iat', 'nbf', 'exp'] as const).map((name) => {
    const seconds = readNumericDate(payload[name]);
    const isNeeded = payload[name] !== undefined || required.some((claim) => claim === name);
    if (seconds === undefined && isNeeded) throw new BadMessage(`has no usable ${name}`);
    return seconds;
  });
  const now = secondsOf(at);
  if (exp !== undefined && exp <= now) throw new BadMessage('has expired');
  if (iat !== undefined && iat < now - MAX_AGE_SECONDS) throw new BadMessage('was made too long ago');
  if (Math.max(iat ?? 0, nbf ?? 0) > now + CLOCK_SKEW_SECONDS) throw new BadMessage('is dated in the future');
}

/** Key sets name a key by its bare id, and a message may name it as a DID URL. */
export async function signingKeyAmong(jws: Jws, keys: readonly NamedJwk[]): Promise<NamedJwk | undefined> {
  const idOf = (kid: unknown) => textOf(kid)?.split('#').at(-1);
  const wanted = idOf(jws.header.kid);
  for (const key of keys) {
    if ((!wanted || !key.kid || idOf(key.kid) === wanted) && (await verifyJws(jws, key))) return Jwk.parse(key);
  }
  return undefined;
}

/** The keys that may speak for a did:ebsi that no registry knows yet. */
export type UnregisteredKeys = { basis: 'jwks' | 'card'; keys: readonly NamedJwk[] } | { basis: 'header' };

export interface Sender {
  did: string;
  basis: Basis;
  /** Set if the DID is not registered. */
  key?: NamedJwk;
}

const headerKey = ({ header }: Jws): NamedJwk[] => [Jwk.safeParse(header.jwk).data ?? []].flat();

async function newcomerKey(jws: Jws, newcomer: UnregisteredKeys | undefined): Promise<Omit<Sender, 'did'>> {
  if (!newcomer) throw new BadMessage('is from a DID that is not registered; ask for onboarding first');
  const { basis } = newcomer;
  const key = await signingKeyAmong(jws, basis === 'header' ? headerKey(jws) : newcomer.keys);
  if (key) return { basis, key };
  const place = {
    jwks: "in the client's key set",
    card: 'on the card that the offer names',
    header: 'in its jwk header',
  };
  throw new BadMessage(`is from a DID that is not registered, and is not signed by a key ${place[basis]}`);
}

/** Whose key signed a message, by its `kid`; or by its `jwk` header, which stands for that key's did:key. */
export async function signerOf(context: Context, jws: Jws, newcomer?: UnregisteredKeys): Promise<Sender> {
  const kid = textOf(jws.header.kid);
  if (!kid?.startsWith('did:')) {
    const key = await signingKeyAmong(jws, headerKey(jws));
    if (key) return { did: didKeyOf(key), basis: 'did' };
    throw new BadMessage('names no DID in its kid, and is not signed by a key in its jwk header');
  }
  const { did } = splitDidUrl(kid);
  const { kind } = parseDid(did);
  if ((kind !== 'key' && kind !== 'legal-entity') || did.length > MAX_DID_LENGTH)
    throw new BadMessage('must be signed by a did:key, a did:jwk or the did:ebsi of an organisation');
  if (kind === 'legal-entity' && !(await ebsiReader(context).didDocument(did)))
    return { did, ...(await newcomerKey(jws, newcomer)) };

  const { verdict } = await (await freshVerifier(context)).signedBy(jws, did, { now: context.now() });
  if (verdict === 'valid') return { did, basis: kind === 'key' ? 'did' : 'registry' };
  if (verdict === 'invalid') throw new BadMessage('is not signed by a key with which its DID authenticates');
  throw new TrustdeskError('CHAIN_UNAVAILABLE', `The keys of ${did} could not be read.`);
}
