import type { CheckContext } from '../checks/context';
import { sha256 } from '../sha256';
import { readDateTime } from '../time';

export interface DateProof {
  /** The second by which the ledger knew the credential. */
  knownAt?: number;
  /** Why a timestamp may exist that could not be read. */
  gap?: string;
}

export const timestampHashOf = (token: string): string => `0x${sha256(token)}`;

/** A timestamp of the token itself, or of a file that holds it on one line. Who made it does not matter. */
export async function dateProofOf(context: CheckContext, token: string | undefined): Promise<DateProof> {
  const texts = token === undefined ? [] : [token, `${token}\n`];
  const answers = await Promise.all(texts.map((text) => context.evidence.timestamp(timestampHashOf(text))));
  const times = answers.flatMap((answer) =>
    answer.state === 'found' ? (readDateTime(answer.value.at)?.seconds ?? []) : [],
  );
  return {
    knownAt: times.length > 0 ? Math.min(...times) : undefined,
    gap: answers.find((answer) => answer.state === 'unavailable')?.reason,
  };
}
