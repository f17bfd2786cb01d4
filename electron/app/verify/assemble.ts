import type { TrustPolicy } from '@shared/policy';
import type { ReportedSnapshot } from '@shared/report';
import type { Evidence, Outside, TrustedLists } from '@trust/evidence';
import type { TracedRequest } from '@trust/intake/ticket-token';
import type { CompiledSchemas } from '@trust/schema-validator';
import { createVerifier, type Verifier } from '@trust/verifier';

export interface SourcedToken {
  /** Such as `vp.jwt:1`. */
  source: string;
  token: string;
  request?: TracedRequest;
}

/** Plain data, so that a worker can build the same verifier as the main thread. */
export interface VerifierSettings {
  policy?: TrustPolicy;
  snapshot?: ReportedSnapshot;
}

export interface VerifierParts {
  evidence: Evidence;
  outside: Outside;
  trustedLists: TrustedLists;
  schemas?: CompiledSchemas;
  settings: VerifierSettings;
}

export function assembleVerifier({ evidence, outside, trustedLists, schemas, settings }: VerifierParts): Verifier {
  const { policy, snapshot } = settings;
  const verifier = createVerifier(evidence, { outside, trustedLists, policy, schemas });
  return {
    ...verifier,
    verify(token, options, lookups) {
      const judging = verifier.verify(token, options, lookups);
      if (!snapshot && !options.requestNote) return judging;
      // A snapshot's keys come from the same file as its accreditations, so no verdict may be read without knowing whose it is.
      const notes = [options.requestNote, snapshot?.provenance].filter(Boolean);
      return judging.then((report) => ({
        ...report,
        summary: [report.summary, ...notes].join(' '),
        ...(snapshot && { snapshot }),
      }));
    },
  };
}
