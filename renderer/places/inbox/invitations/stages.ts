import type { Wording } from '@renderer/format/verdicts';
import type { Invitation } from '@shared/chain';

const STAGES: Record<Invitation['stage'], Wording> = {
  invited: { word: 'Invited', tone: 'info' },
  registered: { word: 'DID registered', tone: 'info' },
  accepted: { word: 'Accepted', tone: 'good' },
  withdrawn: { word: 'Withdrawn', tone: 'neutral' },
  lapsed: { word: 'Lapsed', tone: 'neutral' },
};

export const isOpen = ({ stage }: Invitation): boolean => stage === 'invited' || stage === 'registered';

export const needsFingerprint = ({ stage, keyCheck }: Invitation): boolean =>
  (stage === 'accepted' || stage === 'registered') && (keyCheck === 'unconfirmed' || keyCheck === 'mismatch');

export function stageOf(invitation: Invitation): Wording {
  if (!needsFingerprint(invitation)) return STAGES[invitation.stage];
  return invitation.keyCheck === 'mismatch'
    ? { word: 'Other keys', tone: 'bad' }
    : { word: 'Key unconfirmed', tone: 'warn' };
}
