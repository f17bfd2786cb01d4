import { FINDING_ADVICE } from '@shared/findings';
import { CHECK_TITLES, type Check, type Report, type Verdict } from '@shared/report';
import { failuresFirst, isFault, isPresentation, partsOf } from './reading';

const OUTCOMES: Record<Verdict, string> = {
  valid: 'It is valid.',
  invalid: 'It is not valid.',
  undetermined: 'We could not determine whether it is valid.',
};

const inUtc = (time: string) => `${new Date(time).toISOString().slice(0, 16).replace('T', ' ')} UTC`;

function linesOf(checks: Check[], place: string): string[] {
  return failuresFirst(checks.filter(isFault)).flatMap(({ id, code }) =>
    code && id !== 'credentials' ? [`- ${place}${CHECK_TITLES[id]}: ${FINDING_ADVICE[code]} (${code})`] : [],
  );
}

/** Made of fixed sentences and codes alone: a check's message, a type or a DID could identify a person. */
export function replyFor(report: Report): string {
  const what = isPresentation(report) ? 'presentation' : report.format === 'unknown' ? 'text' : 'credential';
  const faults = partsOf(report).flatMap(({ checks }, index) =>
    linesOf(checks, index === 0 ? '' : `Credential ${index}, `),
  );
  const skipped = report.checks.filter(
    ({ id, status }) => status === 'skipped' && (id === 'audience' || id === 'nonce'),
  );
  const [stored] = report.evidence
    .filter(({ source }) => source === 'mirror' || source === 'snapshot')
    .map(({ obtainedAt }) => obtainedAt)
    .sort();
  return [
    `We checked the ${what} as of ${inUtc(report.at)}. ${OUTCOMES[report.verdict]}`,
    [...new Set(faults)].join('\n'),
    skipped.length > 0 && `Not checked: ${skipped.map(({ id }) => id).join(' and ')}.`,
    stored && `This rests on a copy of the registry from ${inUtc(stored)}.`,
  ]
    .filter(Boolean)
    .join('\n\n');
}
