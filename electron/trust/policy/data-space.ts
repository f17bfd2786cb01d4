import type { Requirement } from '@shared/policy';
import type { CheckContext } from '../checks/context';
import type { Findings } from '../checks/findings';
import type { Candidate } from './candidate';
import { checkComplianceCredential, checkComplianceIssuer } from './gaia-x';
import { checkIssuersLists } from './issuers-list';
import { checkParticipants } from './participants';

export function checkInDataSpace(
  context: CheckContext,
  asked: Extract<Requirement, { kind: 'participants' | 'issuers-list' | `compliance-${string}` }>,
  candidate: Candidate,
  types: string[],
): Promise<Findings> {
  const { credential } = candidate.opened;
  if (asked.kind === 'participants') return checkParticipants(context, asked.lists, candidate);
  if (asked.kind === 'issuers-list') return checkIssuersLists(context, asked.urls, credential, types);
  if (asked.kind === 'compliance-issuer') return checkComplianceIssuer(context, asked.url, credential.issuer ?? '');
  return checkComplianceCredential(asked.issuers, candidate);
}
