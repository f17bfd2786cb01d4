import type { Report, Verdict } from './report';
import { isPresentation, partsOf } from './report-parts';
import { plural } from './text';

export interface CaseLogStatus {
  on: boolean;
  /** How many different credentials and presentations it knows. */
  entries: number;
  oldest?: string;
}

/** A credential or a presentation, as the case log is told of it. */
export interface Sighting {
  /** "The presentation", "Credential 2". */
  part: string;
  digest: string;
  id?: string;
  verdict: Verdict;
}

/** What the case log knew of a part before this sighting. */
export interface Seen {
  part: string;
  times: number;
  firstAt?: string;
  lastAt?: string;
  lastVerdict?: Verdict;
  /** How many other contents were seen under its id. */
  sameIdOtherContent: number;
}

/** Of the parts that could be decoded. The report needs their `digest`. */
export function sightingsIn(report: Report): Sighting[] {
  return partsOf(report).flatMap((one, index) => {
    const { digest, id, verdict } = one;
    const part = index > 0 ? `Credential ${index}` : isPresentation(one) ? 'The presentation' : 'The credential';
    return digest ? [{ part, digest, id, verdict }] : [];
  });
}

export function describeSeen(
  { part, times, lastAt, lastVerdict, sameIdOtherContent: others }: Seen,
  timeText = (time: string) => time,
): string {
  const before = lastAt
    ? `${part} was seen ${times === 1 ? 'once before, at' : `${times} times before, last at`} ${timeText(lastAt)}, and was ${lastVerdict} then.`
    : `${part} was not seen before.`;
  return others > 0 ? `${before} Same id, other content: ${plural(others, 'other token')} had its id.` : before;
}
