import type { TrustPolicy } from '@shared/policy';
import type { ReportedSnapshot } from '@shared/report';
import type { Evidence, Outside, TrustedLists } from '@trust/evidence';
import type { TracedRequest } from '@trust/intake/ticket-token';
import { createVerifier, type Verifier } from '@trust/verifier';
import { validatorFiles } from './validator-files';

export interface SourcedToken {
  /** Such as `vp.jwt:1`. */
  source: string;
  token: string;
  request?: TracedRequest;
}

/** Plain data, so that a worker can build the same verifier as the main thread. */
export interface VerifierSettings {
  home: string;
  policy?: TrustPolicy;
  snapshot?: ReportedSnapshot;
}

export interface VerifierParts {
  evidence: Evidence;
  outside: Outside;
  trustedLists: TrustedLists;
  settings: VerifierSettings;
}

export function assembleVerifier({ evidence, outside, trustedLists, settings }: VerifierParts): Verifier {
  const { home, policy, snapshot } = settings;
  const verifier = createVerifier(evidence, { outside, trustedLists, policy, validatorStore: validatorFiles(home) });
  return {
    ...verifier,
    verify(token, options) {
      const judging = verifier.verify(token, options);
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
