import { proposalStateText, type ProposalReading, type ProposalSummary } from '@shared/approvals';
import { nameAndDid } from '@shared/chain-words';
import { indent, reviewLines } from './review-lines';

export function proposalLines(proposal: ProposalSummary): string[] {
  const { id, title, proposer, expiresAt, tallies, rejection } = proposal;
  return [
    `Proposal ${id.slice(0, 8)} by ${nameAndDid(proposer)}, who calls it "${title}".`,
    `${proposalStateText(proposal)}.${rejection?.reason ? ` Reason: ${rejection.reason}` : ''} It lasts until ${expiresAt}.`,
    ...tallies.flatMap(({ required, members, ...team }) => [
      `The team of ${nameAndDid(team)} asks for ${required}:`,
      ...indent(members.map(({ name, approved }) => `${name}: ${approved ? 'approved' : 'has not approved'}`)),
    ]),
  ];
}

/** An approver is shown every step and every argument in full. */
export function readingLines({ proposal, review, stale }: ProposalReading): string[] {
  return [
    ...proposalLines(proposal),
    ...(review
      ? ['', 'By its steps, and by the registry as it is now:', ...reviewLines(review, null, { whole: true })]
      : []),
    ...(stale ? [`Stale: ${stale}`] : []),
  ];
}
