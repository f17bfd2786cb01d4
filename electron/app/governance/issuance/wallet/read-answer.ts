import { z } from 'zod';
import { roleIn } from '@app/gateway/issuance/kinds';
import { TrustdeskError } from '@shared/errors/index';
import { describeKind, type Kind } from '@shared/issuance';
import { readFiledBody } from '@trust/chain/filed-body';
import { expected, refusalOf, type Reply } from './http';

const Token = z.string().max(16_384);
const Answer = z.object({
  credential: z.string().optional(),
  credentials: z
    .array(z.union([z.string(), z.object({ credential: z.string() }).transform(({ credential }) => credential)]))
    .optional(),
  acceptance_token: Token.optional(),
  transaction_id: Token.optional(),
});

/** An issuer's answer at the credential or the deferred endpoint. What is not the credential asked for is not kept. */
export function readAnswer(reply: Reply, kind: Kind, did: string) {
  // Some services answer 200 with an error in the body.
  if (reply.json.error !== undefined || Number(reply.json.status) >= 400) throw refusalOf(reply);
  const { credentials, credential = credentials?.[0], ...rest } = expected(Answer, reply, 'The answer');
  const unusable = (what: string) => new TrustdeskError('ISSUER_UNUSABLE', `${reply.host} answered with ${what}.`);
  if (credential === undefined) {
    if (rest.acceptance_token ?? rest.transaction_id) return { ...rest, credential };
    throw unusable('neither a credential nor a way to collect one');
  }
  const body = /^[\w.-]+$/.test(credential) ? readFiledBody(credential) : undefined;
  if (!body?.issuer) throw unusable('something that is no JWT credential');
  const { holder, types } = body;
  if (holder !== did) throw unusable('a credential for another DID');
  if (roleIn(types) !== kind.role || !kind.types.every((type) => types.includes(type)))
    throw unusable(`another credential than the one asked for (${describeKind(kind)})`);
  return { ...rest, credential };
}
