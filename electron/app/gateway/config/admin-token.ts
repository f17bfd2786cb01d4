import { TrustdeskError } from '@shared/errors/index';
import type { Context } from '../../context';

const SHORTEST_TOKEN = 16;

/** Undefined while management is off. Whoever guesses the token can have any issuer trusted. */
export function adminTokenOf({ env }: Context): string | undefined {
  const token = env.TRUSTDESK_ADMIN_TOKEN?.trim() || undefined;
  if (token === undefined || (token.length >= SHORTEST_TOKEN && !/\s/.test(token))) return token;
  throw new TrustdeskError('GATEWAY_CONFIG_INVALID', 'TRUSTDESK_ADMIN_TOKEN is too short, or has a space in it.', {
    remedy: `Use ${SHORTEST_TOKEN} random characters or more, such as "openssl rand -hex 16" prints.`,
  });
}
