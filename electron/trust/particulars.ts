import { MAX_IDENTIFIERS, MAX_NAME_LENGTH, type Particulars } from '@shared/names';
import { isObject, listOf, textOf } from './json';
import type { JsonObject } from './records';

const brief = (value: unknown): string | undefined => textOf(value)?.slice(0, MAX_NAME_LENGTH) || undefined;

/** A text, a list of them, or one for each language. */
export function nameIn(value: unknown): string | undefined {
  const [first] = listOf(value);
  return brief(isObject(first) ? (first.en ?? Object.values(first)[0]) : first);
}

/** Members of `credentialSubject`, which EBSI's accreditation and authorisation schemas leave open. */
export function particularsClaims({ legalName, identifiers = [], decision }: Particulars = {}): JsonObject {
  const identifier = identifiers.map((written) => {
    const colon = written.indexOf(':');
    return { schemeID: written.slice(0, colon), value: written.slice(colon + 1) };
  });
  return {
    ...(legalName && { legalName }),
    ...(identifier.length > 0 && { identifier }),
    ...(decision && { decisionReference: decision }),
  };
}

export const withoutEmpty = ({ legalName, identifiers = [], decision }: Particulars): Particulars => ({
  ...(legalName && { legalName }),
  ...(identifiers.length > 0 && { identifiers }),
  ...(decision && { decision }),
});

export function readParticulars(subject: JsonObject = {}): Particulars {
  const legalName = nameIn(subject.legalName);
  const decision = brief(subject.decisionReference);
  const identifiers = listOf(subject.identifier)
    .filter(isObject)
    .slice(0, MAX_IDENTIFIERS)
    .flatMap(({ schemeID, value }) => (brief(schemeID) && brief(value) ? `${brief(schemeID)}:${brief(value)}` : []));
  return withoutEmpty({ legalName, identifiers, decision });
}

/**
 * A holder writes its attribute's body itself, so a name counts only if someone else signed it, and the registry puts
 * that signer above it. A root stands under nobody, so there the signer is whoever authorised it.
 */
export function mayVouch(
  signer: string | undefined,
  did: string,
  { issuerType, tao, rootTao }: { issuerType: string; tao: string; rootTao: string },
): signer is string {
  return signer !== undefined && signer !== did && (issuerType === 'RootTAO' || signer === tao || signer === rootTao);
}
