import { hasCode } from '@shared/errors/index';
import type { TokenContent } from '@shared/report';
import { boundedCache } from '../cache';
import { LIMITS } from '../limits';
import { Findings } from '../verify/findings';
import { openJwt } from './jwt';
import type { Opened } from './opened';

/** Decodes a token of any format. What a plain JWT does not need is loaded only when it is met. */
export async function openToken(token: string, maxLength: number = LIMITS.tokenLength): Promise<Opened> {
  try {
    return openJwt(token, maxLength);
  } catch (error) {
    return unopened(error);
  }
}

export function unopened(error: unknown): Opened {
  if (!hasCode(error, 'TOKEN_MALFORMED', 'LIMIT_EXCEEDED')) throw error;
  const read = new Findings();
  read.fail('format', error.code === 'LIMIT_EXCEEDED' ? error.code : 'TOKEN_MALFORMED', error.message);
  return { kind: 'other', read };
}

const published = boundedCache<Promise<Opened>>({ entries: 4096, characters: 24_000_000 });

/** For accreditations and status lists, which many tokens share: each is decoded, and its signature checked, once. */
export function openPublished(token: string): Promise<Opened> {
  return published.remember(token, () => openToken(token, LIMITS.statusListTokenLength));
}

/** What a token says, with nothing checked. Undefined if it cannot be decoded. */
export async function decodeContent(token: string): Promise<TokenContent | undefined> {
  return (await openToken(token)).content;
}
