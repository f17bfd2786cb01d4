import type { FindingCode } from '@shared/findings';
import type { Requirement } from '@shared/policy';
import type { CheckContext } from '../checks/context';
import { Findings, says, type Words } from '../checks/findings';
import { isKnownByCertificate, type Candidate } from './candidate';

/** The `policy` check for one requirement. `types` are those of the credential that its rule is for. */
export async function checkRequirement(
  context: CheckContext,
  requirement: Exclude<Requirement, { kind: 'ebsi-chain' }>,
  candidate: Candidate,
  types: string[],
): Promise<Findings> {
  const findings = new Findings();
  const { credential } = candidate.opened;
  const { issuer = '', statuses, prefix } = credential;
  const policy = says`The policy "${{ policy: context.policy.name }}"`;
  const accept = (predicate: Words) => findings.pass('policy', says`${policy} ${predicate}.`);
  const refuse = (predicate: Words) => findings.fail('policy', 'ISSUER_NOT_TRUSTED', says`${policy} ${predicate}.`);
  const doubt = (code: FindingCode, predicate: string) =>
    findings.unknown('policy', code, says`${policy} ${predicate}.`);
  switch (requirement.kind) {
    case 'any-issuer':
      return accept('accepts any issuer for this type');
    case 'trusted-certificate':
      if (!isKnownByCertificate(credential)) return refuse('asks for an issuer with a certificate');
      // The key check puts the certificate to the anchors, and gives the key only if it passes.
      if ((await candidate.integrity).key) return accept('accepts an issuer by its certificate');
      return doubt('CERTIFICATE_UNTRUSTED', 'asks for a certificate that is vouched for');
    case 'pinned-issuers':
      if (requirement.issuers.includes(issuer)) return accept('pins this issuer');
      return refuse(says`does not pin the issuer ${{ did: issuer }}`);
    case 'eidas-certificate':
      // The key check has put the certificate to the policy's anchors.
      if (issuer.startsWith('did:elsi:')) return accept('accepts an issuer by its eIDAS certificate');
      return refuse('asks for an issuer with an eIDAS certificate (did:elsi)');
    case 'status-entry': {
      if (statuses.length > 0) return findings.pass('policy', 'The credential can be revoked, as the policy asks.');
      const message = says`${policy} asks for a status entry.`;
      return findings.fail('policy', 'CLAIM_MISSING', message, `${prefix}credentialStatus`);
    }
    case 'participants':
    case 'issuers-list':
    case 'compliance-issuer':
    case 'compliance-credential':
      // Only a data space's policy asks for these, and its limits on claims need json-p3.
      return (await import('./data-space')).checkInDataSpace(context, requirement, candidate, types);
    default:
      // Only a policy from a newer version gets here, and what is not understood must not pass.
      return doubt('FORMAT_UNSUPPORTED', 'has a requirement that is not supported');
  }
}
