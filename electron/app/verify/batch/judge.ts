import type { Verifier, VerifyOptions } from '@trust/verifier-options';
import type { SourcedToken } from '../assemble';
import type { Judged } from './messages';

export function judge(verifier: Verifier, tokens: readonly SourcedToken[], options: VerifyOptions): Promise<Judged[]> {
  return Promise.all(
    tokens.map(async ({ source, token }) => {
      const report = await verifier.verify(token, options);
      return { verdict: report.verdict, json: JSON.stringify({ source, ...report }) };
    }),
  );
}
