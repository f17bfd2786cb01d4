import { namesakesOf } from '@app/mirror/names/find-by-name';
import type { Context } from '@app/workspace/context';
import { invitationStore } from '@app/workspace/stores/invitations';
import { dayOf, nameAndDid } from '@shared/chain-words';
import { describeParticulars, MAX_IDENTIFIERS, mixesAlphabets, type Particulars } from '@shared/names';
import { withoutEmpty } from '@trust/particulars';
import type { FiledTerms } from '../accreditations/read-terms';
import { invalid, readIdentifier, readLine } from '../directory/identifier';

/** As someone typed them. What is empty is left out. */
export function cleanParticulars(written: Particulars): Particulars {
  const legalName = readLine('legal name', written.legalName);
  const decision = readLine('decision', written.decision);
  const identifiers = [...new Set(written.identifiers?.filter((text) => text.trim()).map(readIdentifier))];
  if (identifiers.length > MAX_IDENTIFIERS)
    throw invalid(`It has more than the limit of ${MAX_IDENTIFIERS} identifiers.`);
  return withoutEmpty({ legalName, identifiers, decision });
}

/**
 * What a new accreditation says: what is asked for, and otherwise what was signed last. `filed` must have been shown to
 * be genuine. A decision belongs to one term, so a new term does not inherit it.
 */
export function particularsFor(
  context: Context,
  { inviter, did, expires }: { inviter: string; did: string; expires: string },
  asked: Particulars = {},
  filed?: FiledTerms,
): Particulars {
  const invited = invitationStore(context)
    .madeFor(did)
    .find(
      (made) => made.inviter === inviter && made.particulars && made.stage !== 'withdrawn' && made.stage !== 'lapsed',
    );
  const isNewer = invited && (!filed?.issuedAt || Date.parse(invited.created) >= Date.parse(filed.issuedAt));
  const { legalName, identifiers } = (isNewer ? invited : filed)?.particulars ?? {};
  const decision = filed?.expires && dayOf(filed.expires) === dayOf(expires) ? filed.particulars.decision : undefined;
  return { ...withoutEmpty({ legalName, identifiers, decision }), ...asked };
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
