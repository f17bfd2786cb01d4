import type { FindingCode } from '@shared/findings';
import type { Check, CheckId, Warning } from '@shared/report';
import type { OutsideAnswer } from '../evidence';
import { parseJson } from '../json';
import type { Located } from '../references';
import { says, sentence, type Findings, type Words } from './findings';

export interface Reference {
  check: CheckId;
  /** Such as "The schema". */
  what: Words;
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
    const message = says`${what} is on another network, ${{ network: located.network }}.`;
    return findings.unknown(check, 'OTHER_NETWORK', message, field);
  }
  if (located.place === 'outside') {
    const message = says`${what} is said to be at ${{ hosts: [located.host] }}, which is not a registry of this network.`;
    return findings.fail(check, 'FOREIGN_REGISTRY', message, field);
  }
  const message = says`${what} is cited by something that is not its address in the registry.`;
  return findings.fail(check, code, message, field);
}

export const unread = (what: Words, reason: string): Words => says`${what} could not be read. ${sentence(reason)}`;

/** A 200 answer. Anything else is recorded as a gap in the evidence. */
export function answerOrUnknown(
  findings: Findings,
  answer: OutsideAnswer,
  { check, what, field }: Reference,
  code: FindingCode = 'HOST_UNAVAILABLE',
): { body: string } | undefined {
  if (answer.state === 'not-allowed') {
    const message = says`${what} is at ${{ hosts: [answer.host] }}, which was not contacted without your consent.`;
    return void findings.unknown(check, 'HOST_NOT_ALLOWED', message, field);
  }
  if (answer.state === 'answered' && answer.status === 200) return answer;
  if (answer.state === 'unavailable') return void findings.unknown(check, code, unread(what, answer.reason), field);
  const message = says`${what} could not be read: its host answered ${{ httpStatus: answer.status }}.`;
  return void findings.unknown(check, code, message, field);
}

export const parsedBody = ({ body }: { body: string }): unknown => parseJson(body) ?? null;

export function registryUnavailable(findings: Findings, reason: string, { check, what, field }: Reference): Findings {
  return findings.unknown(check, 'REGISTRY_UNAVAILABLE', unread(what, reason), field);
}

/** A fault of an accreditation or a status list, as it is put to what rests on that. */
export const innerFault = (what: Words, inner: Check): Words =>
  says`${what} ${inner.status === 'fail' ? 'is not valid' : 'could not be checked'}. ${{ inner }}`;

/** Of its warnings, only those about its key bear on what rests on it. */
export function warnOfEndedKeys(findings: Findings, what: Words, warnings: Warning[]): void {
  for (const inner of warnings) {
    const how = inner.code === 'KEY_RETIRED' ? 'retired' : inner.code === 'KEY_REVOKED_SINCE' && 'revoked';
    if (how) findings.warn(inner.code, says`${what} was signed with a key since ${how}. ${{ inner }}`);
  }
}
