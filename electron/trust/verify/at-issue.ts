import { child, type CheckContext } from '../checks/context';
import type { VerifyOptions } from '../verifier-options';

/** The moment at which a token of that date is judged. One from the future is judged now. */
export function momentOfIssue({ now, secondsAfterIssue = 0 }: VerifyOptions, issuedAt = Infinity): Date {
  return new Date(Math.min((issuedAt + secondsAfterIssue) * 1000, now.getTime()));
}

/** For a credential in a presentation, which has a date of its own. */
export function contextAtIssue(context: CheckContext, issuedAt: number | undefined): CheckContext {
  const { options } = context;
  return child(context, options.atIssue ? { ...options, at: momentOfIssue(options, issuedAt) } : options);
}
