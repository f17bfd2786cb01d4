import { CLOCK_TOLERANCE, type DatedField } from '../checks/dates';
import { says, type Findings } from '../checks/findings';
import { isLegalEntityDid } from '../did/ebsi';
import { isSameParty, splitDidUrl } from '../did/parse';
import { isObject, listOf, textOf } from '../json';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import { isoOf } from '../time';
import { CONTEXT_V1, CONTEXT_V2 } from '../vocabulary';

/** An empty string or `null` is a gap. Anything else that is not text is a fault. */
export function readText(findings: Findings, value: unknown, field: string): string | undefined {
  if (typeof value === 'string') return value === '' ? undefined : value;
  if (value !== undefined && value !== null) findings.fail('claims', 'CLAIM_MALFORMED', `${field} is not text.`, field);
  return undefined;
}

/** Reads a field that is an identifier, or an object with one. */
export function readParty(findings: Findings, value: unknown, field: string): string | undefined {
  return readText(findings, isObject(value) ? value.id : value, field);
}

/** What a legal entity of EBSI signs is held to EBSI's own rules, which allow no departure. */
export function isUnderEbsiRules(signer: unknown): boolean {
  return typeof signer === 'string' && isLegalEntityDid(splitDidUrl(signer).did);
}

export function toleranceFor(signer: string | undefined): number {
  return isUnderEbsiRules(signer) ? 0 : CLOCK_TOLERANCE;
}

/** Some signers give their key's URL where their DID belongs. */
export function signerOf(findings: Findings, stated: string | undefined, field: string): string | undefined {
  if (!stated?.includes('#') || !stated.startsWith('did:') || isUnderEbsiRules(stated)) return stated;
  findings.warn('FORMAT_DEPARTURE', 'The signer is named by the URL of a key, and not by its DID alone.', field);
  return splitDidUrl(stated).did;
}

export const NO_ISSUER = 'The credential names no issuer.';
/** The values of `typ` that a kind of token has, and those that some signers give it. */
export interface MediaTypes {
  own: RegExp;
  near: RegExp;
  /** Set where any other `typ` may be a format that is not known here, and so proves nothing against the token. */
  isOpen?: boolean;
}

/** A token made for another purpose must not pass for a credential (RFC 8725, 3.11). `what` is such as "a credential". */
export function checkMediaType(
  read: Findings,
  { typ }: JsonObject,
  what: string,
  media: MediaTypes,
  signer?: string,
): void {
  if (typ === undefined) return void read.warn('CLAIM_GAP', 'The header has no typ.', 'header.typ');
  const name = textOf(typ) ?? '';
  if (media.own.test(name)) return;
  const message = says`The header's typ is ${{ found: typ }}, which is not ${what}'s.`;
  const isLenient = !isUnderEbsiRules(signer);
  if (isLenient && media.near.test(name)) read.warn('FORMAT_DEPARTURE', message, 'header.typ');
  else if (isLenient && media.isOpen) read.unknown('format', 'FORMAT_UNSUPPORTED', message, 'header.typ');
  else read.fail('format', 'CLAIM_MALFORMED', message, 'header.typ');
}

/** Values that live both in a JWT claim and in the document. A gap warns, and so does a difference that does no harm. */
export class Twins {
  constructor(
    private readonly findings: Findings,
    private readonly signer: unknown,
  ) {}

  /** A party must be the same in both places, however it is spelt. An id decides nothing. */
  text(claim: string, claimed: string | undefined, field: string, stated: string | undefined): string | undefined {
    if (claimed === stated) return claimed;
    if (claimed === undefined) warnOfGap(this.findings, claim, field);
    else if (stated === undefined) warnOfGap(this.findings, field, claim);
    else this.differ(claim, claimed, field, stated, claim === 'jti' || isSameParty(claimed, stated));
    return claimed ?? stated;
  }

  /** A token must be in date by both, so a difference gains it nothing. */
  dates(claim: string, claimed: DatedField | undefined, field: string, stated: DatedField | undefined): void {
    if (claimed?.seconds === stated?.seconds) return;
    if (!claimed) warnOfGap(this.findings, claim, field);
    else if (!stated) warnOfGap(this.findings, field, claim);
    else this.differ(claim, isoOf(claimed.seconds), field, isoOf(stated.seconds), true);
  }

  private differ(claim: string, claimed: string, field: string, stated: string, isHarmless: boolean): void {
    const message = says`${{ name: claim }} is ${{ expected: claimed }}, but ${field} is ${{ found: stated }}.`;
    if (isHarmless && !isUnderEbsiRules(this.signer)) this.findings.warn('CLAIM_DIFFERS', message, field);
    else this.findings.fail('claims', 'CLAIM_CONFLICT', message, field);
  }
}

function warnOfGap(findings: Findings, missing: string, present: string): void {
  findings.warn('CLAIM_GAP', says`${missing} is missing, so ${{ name: present }} stands alone.`, missing);
}

/** Checks the context and the base type, and gives the types. */
export function readFrame(findings: Findings, document: JsonObject, prefix: string, baseType: string): string[] {
  const context = listOf(document['@context'])[0];
  if (context !== CONTEXT_V1 && context !== CONTEXT_V2) {
    const message = says`The first @context is ${{ found: context }}, and not that of the W3C data model.`;
    findings.fail('claims', context === undefined ? 'CLAIM_MISSING' : 'CLAIM_MALFORMED', message, `${prefix}@context`);
  }
  const stated = listOf(document.type);
  const types = stated.filter((type) => typeof type === 'string');
  if (types.length < stated.length) {
    findings.fail('claims', 'CLAIM_MALFORMED', 'A type is not text.', `${prefix}type`);
  } else if (!types.includes(baseType)) {
    findings.fail('claims', 'CLAIM_MISSING', says`The types do not include ${{ types: [baseType] }}.`, `${prefix}type`);
  } else if (types.length > LIMITS.typesPerCredential) {
    const message = says`There are more than ${{ limit: LIMITS.typesPerCredential }} types.`;
    findings.fail('claims', 'LIMIT_EXCEEDED', message, `${prefix}type`);
  }
  return types.slice(0, LIMITS.typesPerCredential);
}

/** Reads a field that is one object or a list of them. */
export function readObjects(
  findings: Findings,
  value: unknown,
  field: string,
  most: number = LIMITS.referencesPerCredential,
): JsonObject[] {
  const stated = listOf(value);
  if (stated.length > most) {
    findings.fail('claims', 'LIMIT_EXCEEDED', says`${field} has more than ${{ limit: most }} entries.`, field);
    return [];
  }
  const objects = stated.filter(isObject);
  if (objects.length < stated.length) {
    findings.fail('claims', 'CLAIM_MALFORMED', `${field} holds something that is not an object.`, field);
  }
  return objects;
}
