import type { FindingCode } from '@shared/findings';
import type { Check, CheckId, Warning } from '@shared/report';
import type { OutsideAnswer } from '../evidence';
import { parseJson } from '../json';
import type { Located } from '../references';
import { sentence, shown, type Findings } from './findings';

export interface Reference {
  check: CheckId;
  /** Such as "The schema". */
  what: string;
  field?: string;
}

/** Explains a registry URL that this network cannot answer for. It is never fetched. */
export function refuseReference(
  findings: Findings,
  located: Located,
  reference: Reference,
  code: FindingCode,
): Findings {
  const { check, what, field } = reference;
  if (located.place === 'other-network') {
    return findings.unknown(check, 'OTHER_NETWORK', `${what} is on another network, ${shown(located.network)}.`, field);
  }
  if (located.place === 'outside') {
    const message = `${what} is said to be at ${shown(located.host)}, which is not a registry of this network.`;
    return findings.fail(check, 'FOREIGN_REGISTRY', message, field);
  }
  return findings.fail(check, code, `${what} is cited by something that is not its address in the registry.`, field);
}

export const unread = (what: string, reason: string): string => `${what} could not be read. ${sentence(reason)}`;

/** A 200 answer. Anything else is recorded as a gap in the evidence. */
export function answerOrUnknown(
  findings: Findings,
  answer: OutsideAnswer,
  { check, what, field }: Reference,
  code: FindingCode = 'HOST_UNAVAILABLE',
): { body: string } | undefined {
  if (answer.state === 'not-allowed') {
    const message = `${what} is at ${shown(answer.host)}, which was not contacted without your consent.`;
    return void findings.unknown(check, 'HOST_NOT_ALLOWED', message, field);
  }
  if (answer.state === 'answered' && answer.status === 200) return answer;
  if (answer.state === 'unavailable') return void findings.unknown(check, code, unread(what, answer.reason), field);
  return void findings.unknown(check, code, `${what} could not be read: its host answered ${answer.status}.`, field);
}

export const parsedBody = ({ body }: { body: string }): unknown => parseJson(body) ?? null;

export function registryUnavailable(findings: Findings, reason: string, { check, what, field }: Reference): Findings {
  return findings.unknown(check, 'REGISTRY_UNAVAILABLE', unread(what, reason), field);
}

/** A fault of an accreditation or a status list, as it is put to what rests on that. */
export const innerFault = (what: string, { status, message }: Check): string =>
  `${what} ${status === 'fail' ? 'is not valid' : 'could not be checked'}. ${message}`;

/** Of its warnings, only those about its key bear on what rests on it. */
export function warnOfEndedKeys(findings: Findings, what: string, warnings: Warning[]): void {
  for (const { code, message } of warnings) {
    const how = code === 'KEY_RETIRED' ? 'retired' : code === 'KEY_REVOKED_SINCE' && 'revoked';
    if (how) findings.warn(code, `${what} was signed with a key since ${how}. ${message}`);
  }
}
