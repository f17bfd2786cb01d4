import type { Requirement } from '@shared/policy';
import { quoted, shown } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { isKnownByCertificate, type Candidate } from './apply-policy';
import { checkParticipants } from './lists';

/** Records a `policy` check for one requirement. `types` are those of the credential that its rule is for. */
export async function checkRequirement(
  inquiry: Inquiry,
  requirement: Exclude<Requirement, { kind: 'ebsi-chain' }>,
  candidate: Candidate,
  types: string[],
): Promise<void> {
  const { credential } = candidate.opened;
  const { issuer = '' } = credential;
  const policy = `The policy ${quoted(inquiry.of.policy.name)}`;
  switch (requirement.kind) {
    case 'any-issuer':
      return inquiry.pass('policy', `${policy} accepts any issuer for this type.`);
    case 'trusted-certificate':
      if (!isKnownByCertificate(credential))
        return inquiry.fail('policy', 'ISSUER_NOT_TRUSTED', `${policy} asks for an issuer with a certificate.`);
      // The key check puts the certificate to the anchors, and gives the key only if it passes.
      if (await candidate.signingKey) return inquiry.pass('policy', `${policy} accepts an issuer by its certificate.`);
      return inquiry.unknown(
        'policy',
        'CERTIFICATE_UNTRUSTED',
        `${policy} asks for a certificate that is vouched for.`,
      );
    case 'pinned-issuers':
      if (requirement.issuers.includes(issuer)) return inquiry.pass('policy', `${policy} pins this issuer.`);
      return inquiry.fail('policy', 'ISSUER_NOT_TRUSTED', `${policy} does not pin the issuer ${shown(issuer)}.`);
    case 'eidas-certificate':
      // The key check has put the certificate to the policy's anchors.
      if (issuer.startsWith('did:elsi:'))
        return inquiry.pass('policy', `${policy} accepts an issuer by its eIDAS certificate.`);
      return inquiry.fail(
        'policy',
        'ISSUER_NOT_TRUSTED',
        `${policy} asks for an issuer with an eIDAS certificate (did:elsi).`,
      );
    case 'status-entry':
      if (credential.statuses.length > 0)
        return inquiry.pass('policy', 'The credential can be revoked, as the policy asks.');
      return inquiry.fail(
        'policy',
        'CLAIM_MISSING',
        `${policy} asks for a status entry.`,
        `${credential.prefix}credentialStatus`,
      );
    case 'participants':
      return checkParticipants(inquiry, requirement.lists, candidate);
    case 'issuers-list':
      return (await import('./issuers-list')).checkIssuersLists(inquiry, requirement.urls, credential, types);
    case 'compliance-issuer':
      return (await import('./gaia-x')).checkComplianceIssuer(inquiry, requirement.url, issuer);
    case 'compliance-credential':
      return (await import('./gaia-x')).checkComplianceCredential(inquiry, requirement.issuers, candidate);
    default:
      // Only a policy from a newer version gets here, and what is not understood must not pass.
      return inquiry.unknown('policy', 'FORMAT_UNSUPPORTED', `${policy} has a requirement that is not supported.`);
  }
}
