import { CLOCK_TOLERANCE, type DatedField } from '../checks/dates';
import { quoted, type Findings } from '../checks/findings';
import { isLegalEntityDid } from '../did/ebsi';
import { isSameParty, splitDidUrl } from '../did/parse';
import { isObject, listOf } from '../json';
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
export const warnOfNoType = (read: Findings): void =>
  void read.warn('CLAIM_GAP', 'The header has no typ.', 'header.typ');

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
    const message = `${claim} is ${quoted(claimed)}, but ${field} is ${quoted(stated)}.`;
    if (isHarmless && !isUnderEbsiRules(this.signer)) this.findings.warn('CLAIM_DIFFERS', message, field);
    else this.findings.fail('claims', 'CLAIM_CONFLICT', message, field);
  }
}

function warnOfGap(findings: Findings, missing: string, present: string): void {
  findings.warn('CLAIM_GAP', `${missing} is missing, so ${present} stands alone.`, missing);
}

/** Checks the context and the base type, and gives the types. */
export function readFrame(findings: Findings, document: JsonObject, prefix: string, baseType: string): string[] {
  const context = listOf(document['@context'])[0];
  if (context !== CONTEXT_V1 && context !== CONTEXT_V2) {
    const message = `The first @context is ${quoted(context)}, and not that of the W3C data model.`;
    findings.fail('claims', context === undefined ? 'CLAIM_MISSING' : 'CLAIM_MALFORMED', message, `${prefix}@context`);
  }
  const stated = listOf(document.type);
  const types = stated.filter((type) => typeof type === 'string');
  if (types.length < stated.length) {
    findings.fail('claims', 'CLAIM_MALFORMED', 'A type is not text.', `${prefix}type`);
  } else if (!types.includes(baseType)) {
    findings.fail('claims', 'CLAIM_MISSING', `The types do not include ${baseType}.`, `${prefix}type`);
  } else if (types.length > LIMITS.typesPerCredential) {
    const message = `There are more than ${LIMITS.typesPerCredential} types.`;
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
    findings.fail('claims', 'LIMIT_EXCEEDED', `${field} has more than ${most} entries.`, field);
    return [];
  }
  const objects = stated.filter(isObject);
  if (objects.length < stated.length) {
    findings.fail('claims', 'CLAIM_MALFORMED', `${field} holds something that is not an object.`, field);
  }
  return objects;
}
