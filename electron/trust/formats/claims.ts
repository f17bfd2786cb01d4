import { parseDid } from '../did/parse';
import { isObject, listOf } from '../json';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import { isoOf } from '../time';
import type { DatedField } from '../verify/dates';
import { quoted, type Findings } from '../verify/findings';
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

/** A value that lives in two places: a conflict fails, and a gap only warns. */
export function reconcile(
  findings: Findings,
  claim: string,
  claimed: string | undefined,
  field: string,
  stated: string | undefined,
): string | undefined {
  if (claimed === stated) return claimed;
  if (claimed === undefined) warnOfGap(findings, claim, field);
  else if (stated === undefined) warnOfGap(findings, field, claim);
  else {
    const message = `${claim} is ${quoted(claimed)}, but ${field} is ${quoted(stated)}.`;
    findings.fail('claims', 'CLAIM_CONFLICT', message, field);
  }
  return claimed ?? stated;
}

export function reconcileDates(
  findings: Findings,
  claim: string,
  claimed: DatedField | undefined,
  field: string,
  stated: DatedField | undefined,
): void {
  if (claimed?.seconds === stated?.seconds) return;
  reconcile(findings, claim, claimed && isoOf(claimed.seconds), field, stated && isoOf(stated.seconds));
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
    findings.fail(
      'claims',
      'LIMIT_EXCEEDED',
      `There are more than ${LIMITS.typesPerCredential} types.`,
      `${prefix}type`,
    );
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

export function checkSubjectId(findings: Findings, id: string, field: string): void {
  if (!id.startsWith('did:')) return;
  const did = parseDid(id.replace(/[#?/].*/s, ''));
  if (did.kind === 'malformed') {
    findings.fail(
      'claims',
      'DID_MALFORMED',
      `The subject ${quoted(id)} is not a well-formed DID. ${did.reason}`,
      field,
    );
  } else if (did.kind === 'legacy-person') {
    findings.warn(
      'LEGACY_DID',
      'The subject is a natural person with a legacy did:ebsi, which no registry holds.',
      field,
    );
  }
}
