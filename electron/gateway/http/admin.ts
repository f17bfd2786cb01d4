import type { FastifyRequest } from 'fastify';
import { sameSecret } from '@app/same-secret';
import { OAuthError } from './errors';

export function bearerToken(request: FastifyRequest): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
}

export function adminGuard(adminToken: string | undefined) {
  return async (request: FastifyRequest): Promise<void> => {
    const given = bearerToken(request);
    if (adminToken && given && sameSecret(given, adminToken)) return;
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
