import type { FastifyRequest } from 'fastify';
import { sameSecret } from '@app/workspace/same-secret';
import { OAuthError } from './errors';

export function bearerToken(request: FastifyRequest): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
}

const SHORTEST_UNGUESSABLE_TOKEN = 16;
const GUESSES_A_MINUTE = 30;

/** Whoever guesses the token can have any issuer trusted, so a short one takes few wrong tries, from all addresses together. */
export function adminGuard(adminToken: string | undefined) {
  const isShort = adminToken && adminToken.length < SHORTEST_UNGUESSABLE_TOKEN;
  let wrongAt: number[] = [];
  return async (request: FastifyRequest): Promise<void> => {
    wrongAt = wrongAt.filter((time) => performance.now() - time < 60_000);
    if (wrongAt.length >= GUESSES_A_MINUTE) {
      const message = `Too many wrong admin tokens. Wait a minute, or use one of ${SHORTEST_UNGUESSABLE_TOKEN} characters or more.`;
      throw new OAuthError('invalid_token', message, { status: 429, headers: { 'retry-after': '60' } });
    }
    const given = bearerToken(request);
    if (adminToken && given && sameSecret(given, adminToken)) return;
    if (isShort && given) wrongAt.push(performance.now());
    throw new OAuthError(
      'invalid_token',
      adminToken
        ? 'Send the admin token as "Authorization: Bearer".'
        : 'Management is switched off. Start the gateway with TRUSTDESK_ADMIN_TOKEN set.',
      { status: 401, headers: { 'www-authenticate': 'Bearer' } },
    );
  };
}

/** A listener without a token is for programs. A page that the operator happens to have open must not reach it. */
export async function refuseBrowsers({ headers }: FastifyRequest): Promise<void> {
  if (headers.origin === undefined && (headers['sec-fetch-site'] ?? 'none') === 'none') return;
  throw new OAuthError('access_denied', 'This listener does not answer web pages.', { status: 403 });
}
