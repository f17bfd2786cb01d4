import { CHECK_TITLES, type ChainLink, type Check, type CheckStatus, type Report } from '@shared/report';

const MARKS: Record<CheckStatus, string> = { fail: 'FAILED ', unknown: 'unknown', skipped: 'skipped', pass: 'ok     ' };
const GRAVITY = Object.keys(MARKS);
const TITLE_WIDTH = Math.max(...Object.values(CHECK_TITLES).map(({ length }) => length));
const SOURCES = {
  network: 'the network',
  mirror: 'the mirror',
  snapshot: 'the snapshot',
  outside: 'an outside host',
  'trusted-list': 'the stored trusted lists',
};

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

function checkLine({ id, status, message, code, field }: Check): string {
  const tags = [code, field].filter(Boolean).join(', ');
  return `${MARKS[status]}  ${CHECK_TITLES[id].padEnd(TITLE_WIDTH)}  ${message}${tags && ` (${tags})`}`;
}

function linkLine({ status, issuerType, did, validUntil }: ChainLink): string {
  return `${MARKS[status]}  ${(issuerType ?? '').padEnd(7)}  ${did}${validUntil ? `, until ${validUntil}` : ''}`;
}

function details(report: Report): string[] {
  const { checks, warnings, chain, credentials, disclosures } = report;
  const withheld = disclosures?.withheld.reduce((sum, { count }) => sum + count, 0);
  return [
    ...checks.toSorted((a, b) => GRAVITY.indexOf(a.status) - GRAVITY.indexOf(b.status)).map(checkLine),
    ...warnings.map(({ message, code }) => `warning  ${message} (${code})`),
    ...(disclosures ? [`Disclosed: ${disclosures.disclosed.join(', ') || 'nothing'}. Withheld: ${withheld}.`] : []),
    ...(chain.length > 0 ? ['Trust chain, from the issuer up:', ...indented(chain.map(linkLine))] : []),
    ...credentials.flatMap((credential, index) => [
      `Credential ${index + 1}: ${credential.verdict}, ${credential.types.at(-1) ?? credential.format} from ${credential.issuer ?? 'nobody named'}`,
      ...indented(details(credential)),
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

/** The verdict and its reason on one line, and with `detailed` every check below it, failures first. */
export function reportLines(report: Report, { detailed }: { detailed: boolean }): string[] {
  const { source, verdict, summary, neededHosts = [] } = report;
  const consent = neededHosts.map((host) => `--allow-host ${host}`).join(' ');
  return [
    `${source}: ${verdict}. ${summary}`,
    ...indented(detailed ? [...details(report), ...footing(report)] : []),
    ...indented(consent ? [`Contacting a host tells its owner that you are looking. To do so, add ${consent}`] : []),
  ];
}
