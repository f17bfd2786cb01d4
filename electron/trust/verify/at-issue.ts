import { secondsOf } from '../time';
import type { VerifyOptions } from '../verifier-options';
import { Inquiry } from './inquiry';

/** The moment at which a token of that date is judged. One from the future is judged now. */
export function momentOfIssue({ now, secondsAfterIssue = 0 }: VerifyOptions, issuedAt = Infinity): Date {
  return new Date(Math.min((issuedAt + secondsAfterIssue) * 1000, now.getTime()));
}

/** For a credential in a presentation, which has a date of its own. */
export function inquiryAtIssue(outer: Inquiry, issuedAt: number | undefined): Inquiry {
  const { of } = outer;
  if (!of.options.atIssue) return outer.aside();
  const at = momentOfIssue(of.options, issuedAt);
  return new Inquiry({ ...of, options: { ...of.options, at }, time: secondsOf(at), answers: new Map() }, outer);
}
