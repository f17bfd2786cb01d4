import { createHmac, randomBytes } from 'node:crypto';
import type { FastifyReply, FastifyRequest } from 'fastify';

const isSecure = (host: string): boolean => host.startsWith('https:');

// The prefix keeps a sibling host from planting a secret that it knows.
const cookieName = (host: string): string => `${isSecure(host) ? '__Host-' : ''}trustdesk-login`;

export function sentBrowserSecret({ headers }: FastifyRequest, host: string): string | undefined {
  return new RegExp(`(?:^|; *)${cookieName(host)}=([\\w-]{43})(?:;|$)`).exec(headers.cookie ?? '')?.[1];
}

/** Lets a reloaded page find its login again. The page works without the cookie. */
export function browserSecret(request: FastifyRequest, reply: FastifyReply, host: string): string {
  const secret = sentBrowserSecret(request, host) ?? randomBytes(32).toString('base64url');
  reply.header(
    'set-cookie',
    `${cookieName(host)}=${secret}; Path=/; HttpOnly; SameSite=Lax${isSecure(host) ? '; Secure' : ''}`,
  );
  return secret;
}

/** The state is in the QR code for all to see. Only this key, which is in the page alone, earns the code. */
export function watchKeyOf(secret: string, state: string): string {
  return createHmac('sha256', secret).update(state).digest('base64url');
}
