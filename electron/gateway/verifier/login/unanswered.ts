import { randomUUID } from 'node:crypto';
import type { Unanswered } from '@shared/gateway/login-attempt';
import type { Login } from './login';
import type { LoginContext } from './login-context';

const MOST_PER_SWEEP = 100;
const REASONS: Record<Unanswered, string> = {
  login_declined: 'The wallet shared nothing: the person declined, or has no credential that fits.',
  login_expired: 'No wallet answered in time.',
};

/** Support is asked about these too, though there was nothing to judge. */
export function recordUnanswered({ attempts, settings }: LoginContext, login: Login, code: Unanswered, at: Date): void {
  if (settings.logins.keepFor === 0) return;
  const { service, scopes, flow } = login;
  const outcome = { verdict: 'undetermined' as const, code, reason: REASONS[code], credentials: [] };
  attempts.record('unanswered', () => ({
    attempt: { id: randomUUID(), at: at.toISOString(), service, scopes, flow, ...outcome },
  }));
}

export async function sweepLogins(loginContext: LoginContext): Promise<void> {
  for (const login of await loginContext.logins.sweep(MOST_PER_SWEEP))
    recordUnanswered(loginContext, login, 'login_expired', new Date(login.expiresAt));
}
