import { dayOf, nameAndDid } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { describeParticulars, MAX_IDENTIFIERS, MAX_NAME_LENGTH, mixesAlphabets, type Particulars } from '@shared/names';
import { quoted } from '@shared/text';
import type { Context } from '../../context';
import { namesakesOf } from '../../directory/find-by-name';
import { plainName } from '../names';
import type { Terms } from '../read-terms';
import { invitationStore } from '../store';

const invalid = (message: string): TrustdeskError => new TrustdeskError('INVALID_INPUT', message);

/** What is signed is never cut short. */
function readLine(what: string, written: string | undefined): string | undefined {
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

/** As someone typed them. What is empty is left out. */
export function cleanParticulars(written: Particulars): Particulars {
  const legalName = readLine('legal name', written.legalName);
  const decision = readLine('decision', written.decision);
  const identifiers = [...new Set(written.identifiers?.filter((text) => text.trim()).map(readIdentifier))];
  if (identifiers.length > MAX_IDENTIFIERS)
    throw invalid(`It has more than the limit of ${MAX_IDENTIFIERS} identifiers.`);
  return {
    ...(legalName && { legalName }),
    ...(identifiers.length > 0 && { identifiers }),
    ...(decision && { decision }),
  };
}

/**
 * What a new accreditation says: what is asked for, and otherwise what was signed last. `filed` must have been shown to
 * be genuine. A decision belongs to one term, so a new term does not inherit it.
 */
export function particularsFor(
  context: Context,
  { inviter, did, expires }: { inviter: string; did: string; expires: string },
  asked: Particulars = {},
  filed?: Terms,
): Particulars {
  const invited = invitationStore(context)
    .madeFor(did)
    .find(
      (made) => made.inviter === inviter && made.particulars && made.stage !== 'withdrawn' && made.stage !== 'lapsed',
    );
  const isNewer = invited && (!filed?.issuedAt || Date.parse(invited.created) >= Date.parse(filed.issuedAt));
  const { legalName, identifiers } = (isNewer ? invited : filed)?.particulars ?? {};
  const decision = filed?.expires && dayOf(filed.expires) === dayOf(expires) ? filed.particulars.decision : undefined;
  return {
    ...(legalName && { legalName }),
    ...(identifiers && { identifiers }),
    ...(decision && { decision }),
    ...asked,
  };
}

export function publicityWarnings(particulars: Particulars): string[] {
  const text = describeParticulars(particulars);
  return text ? [`This becomes public on the ledger once it is accepted, and cannot be erased: ${text}.`] : [];
}

export function namesakeWarnings(
  context: Context,
  did: string,
  { legalName, identifiers = [] }: Particulars,
): string[] {
  const warnings = [legalName ?? [], identifiers].flat().flatMap((text) =>
    namesakesOf(context, text)
      .filter((other) => other.did !== did)
      .slice(0, 3)
      .map((other) => `"${text}" ${other.isExact ? 'is also that' : 'looks like that'} of ${nameAndDid(other)}.`),
  );
  if (legalName && mixesAlphabets(legalName)) warnings.push(`"${legalName}" mixes alphabets within a word.`);
  return warnings;
}
