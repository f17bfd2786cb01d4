import type { ChainLink, LaterRevision, Report } from '@shared/report';
import { shown } from '../checks/findings';

const MOST_TOLD = 8;

function describeLater({ act, at, by, transaction, isRetirement }: LaterRevision): string {
  if (act !== 'revoked') return `${act} at ${at}`;
  return `${isRetirement ? 'retired' : act} at ${at} by ${shown(by)}, transaction ${transaction}`;
}

/** What became of the accreditations of a chain after the judged moment, one clause for each change. */
function sinceThen(chain: ChainLink[]): string[] {
  const clauses = chain.flatMap(({ did, later = [] }, index) =>
    later
      // A renewal above the issuer changes nothing for it.
      .filter(({ act }) => act !== 'invited' && (index === 0 || act !== 'renewed'))
      .map((revision) => `${index === 0 ? '' : `${shown(did)}, above the issuer, `}${describeLater(revision)}`),
  );
  return clauses.length > MOST_TOLD
    ? [`${clauses.length - MOST_TOLD} earlier changes`, ...clauses.slice(-MOST_TOLD)]
    : clauses;
}

/** Puts a verdict about the past into its story. `isAtIssue`: the moment is the token's own date. */
export function withSinceThen(report: Report, isAtIssue: boolean): Report {
  const clauses = [...new Set([report, ...report.credentials].flatMap(({ chain }) => sinceThen(chain)))];
  const { verdict, summary, at } = report;
  if (!isAtIssue)
    return clauses.length > 0 ? { ...report, summary: `${summary} Since then: ${clauses.join('; ')}.` } : report;
  const story = [`It was ${verdict} when issued`, ...clauses].join('; ');
  const dates =
    report.credentials.length > 0 ? 'Each token was judged at its own date, which' : `The date of issue, ${at},`;
  return { ...report, summary: `${story}. ${summary} ${dates} is the signer's own word.` };
}
