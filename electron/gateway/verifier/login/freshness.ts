import { secondsOf } from '@trust/time';
import { LOGIN_NONCE_PREFIX } from './login';
import type { LoginContext } from './login-context';
import type { AnswerPart } from './read-answer';
import { Refusal } from './refusal';

// At the token endpoint no nonce of ours shows that a presentation is new, so its age is limited and its use recorded.

/** The clock of a wallet, or of another replica, may differ a little from ours. */
export const CLOCK_SKEW_SECONDS = 30;
const FOR_GOOD_SECONDS = 100 * 365 * 24 * 3600;

export function faultOfFreshness(
  { settings, context }: LoginContext,
  { nonce, madeAt, expiresAt }: AnswerPart,
): Refusal | undefined {
  if (typeof nonce === 'string' && nonce.startsWith(LOGIN_NONCE_PREFIX)) {
    return new Refusal('presentation_replayed', 'This presentation was the answer to a login.');
  }
  const { maxAge } = settings.tokenGrant;
  const now = secondsOf(context.now());
  // One that does not say when it was made is good only for the last part of its life.
  const age = now - (madeAt ?? (expiresAt ?? Infinity) - maxAge);
  if (maxAge === 0 || (age <= maxAge && age >= -CLOCK_SKEW_SECONDS)) return undefined;
  return new Refusal('invalid_token', `Make a new presentation, with an iat within the last ${maxAge} seconds.`);
}

function secondsToRemember({ settings, context }: LoginContext, { madeAt, expiresAt = Infinity }: AnswerPart): number {
  const { maxAge } = settings.tokenGrant;
  const staleAt = Math.min(expiresAt, maxAge === 0 || madeAt === undefined ? Infinity : madeAt + maxAge);
  return Math.min(staleAt - secondsOf(context.now()), FOR_GOOD_SECONDS) + 4 * CLOCK_SKEW_SECONDS;
}

/** Of any number of callers, on any replica, one gets past this with a given presentation. */
export async function spend(loginContext: LoginContext, parts: AnswerPart[]): Promise<void> {
  // One presentation may answer several queries.
  const byMark = new Map(parts.flatMap((part) => part.marks.map((mark) => [mark, part] as const)));
  for (const [mark, part] of [...byMark].sort(([a], [b]) => (a < b ? -1 : 1))) {
    if (!(await loginContext.singleUse.claim('presentation', mark, secondsToRemember(loginContext, part)))) {
      const remedy = 'Sign a new one, with a jti or a nonce of its own.';
      throw new Refusal('presentation_replayed', `This presentation has been used before. ${remedy}`);
    }
  }
}
