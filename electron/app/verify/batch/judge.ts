import type { Verifier, VerifyOptions } from '@trust/verifier-options';
import type { SourcedToken } from '../assemble';
import type { Judged } from './messages';

/** Enough to overlap waits for the registries. With more, half-judged tokens outlive the young heap and slow it all. */
const AT_ONCE = 8;

export async function judge(verifier: Verifier, tokens: SourcedToken[], options: VerifyOptions): Promise<Judged[]> {
  const judged: Judged[] = [];
  const waiting = tokens.entries();
  async function work(): Promise<void> {
    for (const [index, { source, token }] of waiting) {
      const report = await verifier.verify(token, options);
      judged[index] = { verdict: report.verdict, json: JSON.stringify({ source, ...report }) };
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return judged;
}
