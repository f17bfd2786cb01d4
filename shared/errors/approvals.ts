import type { ErrorTable } from './definition';

const AGAIN = 'If it is still wanted, propose it again.';

export const approvalsErrors = {
  APPROVALS_NEEDED: { kind: 'refused', remedy: 'Propose it, have it approved, and execute the proposal.' },
  TEAM_CHANGE_REFUSED: { kind: 'refused', remedy: 'Look at the team and its rule, and change those first.' },
  HANDOVER_FILE_INVALID: { kind: 'input', remedy: 'Use the file that the present holder made for your card.' },
  HANDOVER_UNFINISHED: {
    kind: 'refused',
    remedy: 'Get the handover file from the present holder, and take it in with `trustdesk handover finish`.',
  },
  NOT_A_MEMBER: { kind: 'refused', remedy: "Act as one of the team's members, with that person's own key." },
  PROPOSAL_INVALID: { kind: 'input', remedy: 'Ask the proposer for the file again.' },
  PROPOSAL_UNKNOWN: { kind: 'input', remedy: "Give the proposal's file." },
  PROPOSAL_ALTERED: { kind: 'refused', remedy: 'Do not approve it. Ask the proposer for the file again.' },
  PROPOSAL_ELSEWHERE: { kind: 'refused', remedy: 'Send the file back to the proposer, who executes it.' },
  PROPOSAL_STALE: { kind: 'refused', remedy: AGAIN },
  PROPOSAL_CLOSED: { kind: 'refused', remedy: AGAIN },
  RECORDS_INVALID: { kind: 'input', remedy: 'Ask your colleague for the file again.' },
  RECORDS_REFUSED: { kind: 'refused', remedy: 'If that is a colleague, add their card and merge again.' },
} as const satisfies ErrorTable;
