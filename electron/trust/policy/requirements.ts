import type { PolicyRule, Requirement } from '@shared/policy';
import { quoted, shown } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import type { Candidate } from './apply-policy';

/** Records a `policy` check for one requirement. */
export async function checkRequirement(
  inquiry: Inquiry,
  requirement: Exclude<Requirement, { kind: 'ebsi-chain' }>,
  _rule: PolicyRule,
  candidate: Candidate,
): Promise<void> {
  const { issuer = '' } = candidate.opened.credential;
  const policy = `The policy ${quoted(inquiry.of.policy.name)}`;
  switch (requirement.kind) {
    case 'any-issuer':
      return inquiry.pass('policy', `${policy} accepts any issuer for this type.`);
    case 'pinned-issuers':
      if (requirement.issuers.includes(issuer)) return inquiry.pass('policy', `${policy} pins this issuer.`);
      return inquiry.fail('policy', 'ISSUER_NOT_TRUSTED', `${policy} does not pin the issuer ${shown(issuer)}.`);
    default:
      return inquiry.unknown('policy', 'FORMAT_UNSUPPORTED', `The requirement ${requirement.kind} is not supported.`);
  }
}
