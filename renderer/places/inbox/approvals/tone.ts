import type { Tone } from '@renderer/ui';
import type { ProposalSummary } from '@shared/approvals';

export function toneOf({ state, lacking }: ProposalSummary): Tone {
  if (state === 'open') return lacking > 0 ? 'warn' : 'info';
  return state === 'executed' ? 'good' : state === 'rejected' ? 'bad' : 'neutral';
}
