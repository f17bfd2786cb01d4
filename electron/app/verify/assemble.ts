import type { TrustPolicy } from '@shared/policy';
import type { ReportedSnapshot } from '@shared/report';
import type { Evidence, Outside, TrustedLists } from '@trust/evidence';
import { createVerifier, type Verifier } from '@trust/verifier';
import { validatorFiles } from './validator-files';

export interface SourcedToken {
  /** Such as `vp.jwt:1`. */
  source: string;
  token: string;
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
  if (!snapshot) return verifier;
  return {
    ...verifier,
    // The keys come from the same file as the accreditations, so no verdict may be read without knowing whose it is.
    async verify(token, options) {
      const report = await verifier.verify(token, options);
      return { ...report, summary: `${report.summary} ${snapshot.provenance}`, snapshot };
    },
  };
}
