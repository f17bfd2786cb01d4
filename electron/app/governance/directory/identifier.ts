import { plainName } from '@app/mirror/names/named';
import { errorWith } from '@shared/errors/index';
import { MAX_NAME_LENGTH } from '@shared/names';
import { quoted } from '@shared/text';

export const invalid = errorWith('INVALID_INPUT');

/** What is signed is never cut short. */
export function readLine(what: string, written: string | undefined): string | undefined {
  if (written && written.trim().length > MAX_NAME_LENGTH)
    throw invalid(`The ${what} is longer than the limit of ${MAX_NAME_LENGTH} characters.`);
  return plainName(written);
}

export function readIdentifier(written: string): string {
  const [, scheme, value] = /^([\p{L}\p{N}][^:]{0,39}):(.+)$/u.exec(readLine('identifier', written) ?? '') ?? [];
  if (value && /^\s*\d[.,]\d+E\+\d+$/i.test(value))
    throw invalid(
      `${quoted(written)} is a number that a spreadsheet has rounded. Format the column as text, and enter it again.`,
    );
  if (scheme && value && !/^(did|mailto|tel)$/i.test(scheme)) return `${scheme.trim()}:${value.trim()}`;
  throw invalid(`${quoted(written)} is not an identifier. Write the register and the number, as in VAT:FI02463121.`);
}
