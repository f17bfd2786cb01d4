import { readHash } from '@app/signing/jobs/look-up';
import type { OwnTime } from '@ebsi/intents';
import type { NewEvent } from '@shared/api/cases';
import { MAX_METADATA_BYTES } from '@shared/cases';
import { errorWith, TrustdeskError } from '@shared/errors/index';
import type { Change } from '@shared/review';
import { plural } from '@shared/text';
import { secondsOf } from '@trust/time';

/** What opening a case file and adding an event have in common. */
export type Entry = Pick<NewEvent, 'title' | 'text' | 'metadata' | 'at' | 'proof'>;

const NO_PROOF = '0'.repeat(64);

const invalid = errorWith('INVALID_INPUT');

export function metadataOf({ title, text, metadata }: Entry, write: (title: string) => string): string {
  if (metadata !== undefined && (title ?? text) !== undefined) {
    throw invalid('Metadata of your own takes the place of the title and the text.', 'Give one or the other.');
  }
  const written = metadata ?? (title === undefined ? undefined : write(title));
  if (written === undefined) throw invalid('It needs a title.', 'Give a title, or metadata of your own.');
  if (/\p{Cs}/u.test(written)) throw invalid('The metadata is not well-formed text.');
  const excess = Buffer.byteLength(written) - MAX_METADATA_BYTES;
  if (excess <= 0) return written;
  throw new TrustdeskError(
    'LIMIT_EXCEEDED',
    `It is ${plural(excess, 'byte')} longer than the ledger's ${MAX_METADATA_BYTES}.`,
    { remedy: 'Shorten the text, or keep it in a file and refer to that.' },
  );
}

/** The two go together: with a time alone, the API fails for a document and silently uses the block's for an event. */
export function ownTime({ at, proof }: Entry): OwnTime | undefined {
  if (at === undefined) {
    if (proof !== undefined) throw invalid('A proof goes with a time of your own.');
    return undefined;
  }
  const timestamp = secondsOf(new Date(at));
  if (timestamp <= 0) throw invalid('The time must be after 1970.');
  return { seconds: timestamp, proof: `0x${readHash(proof ?? NO_PROOF, 'A proof')}` };
}

/** Everything that becomes public, whole: the decoded call may be shortened. */
export function entryChanges({ title, text, metadata, at }: Entry): Change[] {
  const rows = {
    'Public title': title,
    'Public text': text,
    'Public metadata': metadata,
    'Time, on your word alone': at,
  };
  return Object.entries(rows).flatMap(([subject, after]) => (after === undefined ? [] : { subject, after }));
}
