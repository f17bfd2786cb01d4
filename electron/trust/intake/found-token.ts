import { LIMITS } from '../limits';

export interface FoundToken {
  /** Clean, or whatever stood where a token should: the verifier says what is wrong with it. */
  token: string;
  /** Where it begins, from 1. */
  line: number;
  /** Its line holds a sentence too, so it is no row of a list. */
  isAmidWords?: true;
}

/** No decoration or encoding makes a token longer than this, so such text is not worth cleaning. */
export const LONGEST_DRESSED = 4 * LIMITS.tokenLength;

/** Of something too long, it keeps enough for the verifier to refuse it as such. */
export function foundAt(line: number, text: string): FoundToken {
  return { token: text.slice(0, LIMITS.tokenLength + 1), line };
}

/** The tokens in an envelope. One that holds none is reported as it stands. */
export function foundIn(line: number, envelope: string, tokens: string[]): FoundToken[] {
  return (tokens.length > 0 ? tokens : [envelope]).map((token) => foundAt(line, token));
}
