import { z } from 'zod';
import type { Context } from '@app/workspace/context';
import type { Identity } from '@shared/identity';
import { jwkOfDidKey } from '@trust/did/key';
import { tryDecodeJws } from '@trust/jws/decode';
import { signJws } from '@trust/jws/sign';
import { verifyJws } from '@trust/jws/verify';
import { thumbprintOf } from '@trust/keys/jwk';
import { jwsSigner } from './signers';

/** No credential or presentation has this type, so a person cannot be led to sign a vote as something else. */
const VOTE_TYPE = 'trustdesk-vote+jwt';

const Claims = z.object({
  iss: z.string().startsWith('did:key:'),
  /** The proposal's id and digest. */
  sub: z.string(),
  digest: z.string(),
  decision: z.enum(['propose', 'approve', 'reject']),
  at: z.iso.datetime(),
  reason: z.string().optional(),
});
type Claims = z.infer<typeof Claims>;

/** One key has several did:key spellings, so a person is known by `thumbprint`. */
export type Vote = Claims & { token: string; thumbprint: string };

export async function signVote(context: Context, person: Identity, claims: Omit<Claims, 'iss' | 'at'>) {
  const what = `A vote to ${claims.decision} (proposal ${claims.sub})`;
  const signer = await jwsSigner(context, person, { kind: 'vote', what, reason: claims.reason ?? what });
  return signJws(signer, { iss: person.did, ...claims, at: context.now().toISOString() }, { typ: VOTE_TYPE });
}

/** Undefined unless the key of the DID that it names has signed it. */
export async function readVote(token: string): Promise<Vote | undefined> {
  const jws = tryDecodeJws(token);
  const claims = jws?.header.typ === VOTE_TYPE ? Claims.safeParse(jws.payload).data : undefined;
  const jwk = claims && (await jwkOfDidKey(claims.iss).catch(() => undefined));
  return jws && claims && jwk && (await verifyJws(jws, jwk))
    ? { ...claims, token, thumbprint: thumbprintOf(jwk) }
    : undefined;
}

export async function votesOn(digest: string, tokens: readonly string[]): Promise<Vote[]> {
  return (await Promise.all(tokens.map(readVote)))
    .filter((vote) => vote !== undefined)
    .filter((vote) => vote.digest === digest);
}
