import { describeSeen } from '@shared/case-log';
import { DIFFERENCE_TITLES, type Comparison } from '@shared/comparison';
import { ACTOR_TITLES, CAUSE_TITLES } from '@shared/findings';
import { CHECK_TITLES, type ChainLink, type Check, type CheckStatus, type Report, type Verdict } from '@shared/report';
import { failuresFirst } from '@shared/report-parts';
import type { Outcome } from './invocation';
import { indent, table } from './output';

export const OUTCOMES: Record<Verdict, Outcome> = { valid: 'fine', invalid: 'refused', undetermined: 'unavailable' };

const MARKS: Record<CheckStatus, string> = { fail: 'FAILED ', unknown: 'unknown', skipped: 'skipped', pass: 'ok     ' };
const TITLE_WIDTH = Math.max(...Object.values(CHECK_TITLES).map(({ length }) => length));
const SOURCES = {
  network: 'the network',
  mirror: 'the mirror',
  snapshot: 'the snapshot',
  outside: 'an outside host',
  'trusted-list': 'the stored trusted lists',
};

function checkLine({ id, status, message, code, field }: Check): string {
  const tags = [code, field].filter(Boolean).join(', ');
  return `${MARKS[status]}  ${CHECK_TITLES[id].padEnd(TITLE_WIDTH)}  ${message}${tags && ` (${tags})`}`;
}

function linkLine({ status, issuerType, did, validUntil, name, identifiers = [], vouchedBy }: ChainLink): string {
  const named = vouchedBy ? ` (${[name ?? [], identifiers].flat().join(', ')}, vouched for by ${vouchedBy})` : '';
  return `${MARKS[status]}  ${(issuerType ?? '').padEnd(7)}  ${did}${named}${validUntil ? `, until ${validUntil}` : ''}`;
}

function details(report: Report): string[] {
  const { checks, warnings, chain, credentials, disclosures } = report;
  const withheld = disclosures?.withheld.reduce((sum, { count }) => sum + count, 0);
  return [
    ...failuresFirst(checks).map(checkLine),
    ...warnings.map(({ message, code }) => `warning  ${message} (${code})`),
    ...(disclosures ? [`Disclosed: ${disclosures.disclosed.join(', ') || 'nothing'}. Withheld: ${withheld}.`] : []),
    ...(chain.length > 0 ? ['Trust chain, from the issuer up:', ...indent(chain.map(linkLine))] : []),
    ...credentials.flatMap((credential, index) => [
      `Credential ${index + 1}: ${credential.verdict}, ${credential.types.at(-1) ?? credential.format} from ${credential.issuer ?? 'nobody named'}`,
      ...indent(details(credential)),
    ]),
  ];
}

function footing({ issuer, at, policy, evidence }: Report): string[] {
  const sources = evidence.flatMap(({ source, obtainedAt, historical }) =>
    source === 'token' ? [] : `${SOURCES[source]}${historical ? "'s record of that moment" : ''}, read ${obtainedAt}`,
  );
  return [
    ...(issuer ? [`Signer: ${issuer}`] : []),
    `Judged at ${at}${policy ? ` by the policy ${policy}` : ''}${sources.length > 0 ? `, on ${sources.join('; ')}` : ''}.`,
  ];
}

function adviceLines({ cause, actor, nextStep }: Report): string[] {
  if (!cause || !actor) return [];
  return [`Cause: ${CAUSE_TITLES[cause]}. Who must act: ${ACTOR_TITLES[actor]}. Next step: ${nextStep}`];
}

function comparisonLines({ notes, parts }: Comparison): string[] {
  const compared = parts.flatMap(({ title, notes, differences, more }) => {
    const rows = differences.map(({ path, kind, suspect, genuine }) => [
      path,
      DIFFERENCE_TITLES[kind],
      suspect ?? '-',
      genuine ?? '-',
    ]);
    return [
      [`${title}:`, ...notes].join(' '),
      ...indent(rows.length > 0 ? table([['Field', 'Difference', 'Suspect', 'Genuine'], ...rows]) : []),
      ...indent(more > 0 ? [`and ${more} more`] : []),
    ];
  });
  return ['Compared with the genuine token:', ...indent([...notes, ...compared])];
}

/** The verdict and its reason on one line, and with `detailed` every check below it, failures first. */
export function reportLines(report: Report, { detailed }: { detailed: boolean }): string[] {
  const { source, verdict, summary, neededHosts = [], seen = [], comparison } = report;
  const consent = neededHosts.map((host) => `--allow-host ${host}`).join(' ');
  return [
    `${source}: ${verdict}. ${summary}`,
    ...indent(detailed ? [...details(report), ...footing(report)] : []),
    ...indent(adviceLines(report)),
    ...indent(consent ? [`Contacting a host tells its owner that you are looking. To do so, add ${consent}`] : []),
    ...indent(seen.map((part) => describeSeen(part))),
    ...indent(comparison ? comparisonLines(comparison) : []),
  ];
}

/** What goes to standard output: the reply alone where there is one. */
export function printedLines(report: Report, options: { detailed: boolean }): string[] {
  if (report.reply !== undefined) return [...report.reply.split('\n'), ''];
  const content = report.content ? JSON.stringify(report.content, null, 2).split('\n') : [];
  return [...reportLines(report, options), ...content];
}
