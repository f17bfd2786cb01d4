import type { Context } from '@app/workspace/context';
import type { EndingKind } from '@shared/endings';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity, Party } from '@shared/identity';
import { quoted } from '@shared/text';
import { isoOf, secondsOf } from '@trust/time';

export interface Grounds {
  /** It stays in the journal. */
  reason?: string;
  /** It is published with the statement, where there is one. */
  decision?: string;
}

export interface EndingRequest extends Grounds {
  identity: Identity;
  party: Party;
  /** Without it, every accreditation that the act applies to. */
  attribute?: string;
}

export function journalReason({ reason, decision }: Grounds): string | undefined {
  if (!decision) return reason;
  return reason ? `${reason} (decision ${decision})` : `Decision ${decision}`;
}

export function decisionWarnings(kind: EndingKind, decision: string | undefined): string[] {
  const facts = `That it is ${kind}, and since when, becomes public for good`;
  return [`${facts}${decision ? `, with the decision ${quoted(decision)}` : ''}. The reason stays in the journal.`];
}

/** A day counts from its start in UTC, which is the stricter reading. */
export function readSince(context: Context, written: string): string {
  const since = new Date(written);
  if (since <= context.now()) return isoOf(secondsOf(since));
  throw new TrustdeskError(
    'INVALID_INPUT',
    `${written} is in the future, and an ending takes effect when it is signed.`,
    { remedy: 'Give a time that has passed. Without a zone, it is read as UTC.' },
  );
}
