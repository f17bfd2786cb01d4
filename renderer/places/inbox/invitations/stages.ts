import type { Wording } from '@renderer/format/verdicts';
import type { Tone } from '@renderer/ui';
import type { Invitation } from '@shared/chain';

const STAGES: Record<Invitation['stage'], [word: string, tone: Tone]> = {
  invited: ['Invited', 'info'],
  registered: ['DID registered', 'info'],
  accepted: ['Accepted', 'good'],
  withdrawn: ['Withdrawn', 'neutral'],
  lapsed: ['Lapsed', 'neutral'],
};

export const isOpen = ({ stage }: Invitation): boolean => stage === 'invited' || stage === 'registered';

export const needsFingerprint = ({ stage, keyCheck }: Invitation): boolean =>
  (stage === 'accepted' || stage === 'registered') && (keyCheck === 'unconfirmed' || keyCheck === 'mismatch');

export function stageOf(invitation: Invitation): Wording {
  const [word, tone] = STAGES[invitation.stage];
  if (!needsFingerprint(invitation)) return { word, tone };
  return invitation.keyCheck === 'mismatch'
    ? { word: 'Other keys', tone: 'bad' }
    : { word: 'Key unconfirmed', tone: 'warn' };
}
