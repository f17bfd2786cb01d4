import { mapFew } from '@app/workspace/map-few';
import type { Verdict } from '@shared/report';
import type { Lookups } from '@trust/checks/evidence-client';
import type { Verifier } from '@trust/verifier';
import type { VerifyOptions } from '@trust/verifier-options';
import type { SourcedToken } from '../assemble';

/** These take each step in turn, which keeps its code in the processor's caches. Many more outlive the young heap. */
const AT_ONCE = 24;

/** What the user stated holds. A trace's own request fills in the rest, and the report says so. */
export function optionsFor({ request }: SourcedToken, options: VerifyOptions): VerifyOptions {
  if (!request || options.origin !== undefined) return options;
  const taken = (['audience', 'nonce'] as const).filter((name) => options[name] === undefined);
  const { audience = request.audience, nonce = request.nonce, responseUri = request.responseUri } = options;
  const requestNote =
    taken.length > 0
      ? `The expected ${taken.join(' and ')} ${taken.length > 1 ? 'were' : 'was'} taken from the trace (${request.source}).`
      : undefined;
  return { ...options, audience, nonce, responseUri, requestNote };
}

export function judge(
  verifier: Verifier,
  tokens: SourcedToken[],
  options: VerifyOptions,
  lookups?: Lookups,
): Promise<Judged[]> {
  async function judgeOne(found: SourcedToken): Promise<Judged> {
    const report = await verifier.verify(found.token, optionsFor(found, options), lookups);
    return { verdict: report.verdict, json: JSON.stringify({ source: found.source, ...report }) };
  }
  return mapFew(tokens, judgeOne, AT_ONCE);
}

/** A report, already as JSON: text crosses between threads far faster than objects do. */
export interface Judged {
  verdict: Verdict;
  json: string;
}
