import type { Tone } from '@renderer/ui';
import type { Invitation } from '@shared/chain';

const STAGES: Record<Invitation['stage'], [label: string, tone: Tone]> = {
  invited: ['Invited', 'info'],
  registered: ['DID registered', 'info'],
  accepted: ['Accepted', 'good'],
  withdrawn: ['Withdrawn', 'neutral'],
  lapsed: ['Lapsed', 'neutral'],
};

export const TURNS: Record<Invitation['turn'], string> = { ours: 'Ours', theirs: 'Theirs', nobody: '—' };

export const isOpen = ({ stage }: Invitation): boolean => stage === 'invited' || stage === 'registered';

export const needsFingerprint = ({ stage, keyCheck }: Invitation): boolean =>
  (stage === 'accepted' || stage === 'registered') && (keyCheck === 'unconfirmed' || keyCheck === 'mismatch');

export function stageOf(invitation: Invitation): { label: string; tone: Tone } {
  const [label, tone] = STAGES[invitation.stage];
  if (!needsFingerprint(invitation)) return { label, tone };
  return invitation.keyCheck === 'mismatch'
    ? { label: 'Other keys', tone: 'bad' }
    : { label: 'Key unconfirmed', tone: 'warn' };
}
