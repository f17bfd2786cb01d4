import type { EndingAct } from '@shared/api/endings';
import type { effectsOf } from '@shared/endings';

interface Words {
  verb: string;
  description: string;
  effects?: Parameters<typeof effectsOf>[0];
}

export const ACTS: Record<EndingAct, Words> = {
  suspend: {
    verb: 'Suspend',
    description: 'For as long as an inquiry lasts. It can be resumed.',
    effects: 'suspended',
  },
  reissue: {
    verb: 'Reissue',
    description:
      'This accreditation has no status entry, so other verifiers would not see a suspension. Offer the same terms again, with an entry. Once that is accepted, it can be suspended.',
  },
  resume: { verb: 'Resume', description: 'The term stays, and there is nothing to accept.', effects: 'resumed' },
  transfer: {
    verb: 'Take over',
    description:
      'You offer it the same terms as its accreditor. The old accreditation stays in force until that accreditor, or the RootTAO, finishes the transfer.',
  },
  finish: {
    verb: 'Finish the transfer',
    description: 'It has accepted a new accreditation, so the old one can be retired.',
    effects: 'transferred',
  },
  retire: { verb: 'Retire', description: 'It has closed or merged, in good standing.', effects: 'retired' },
  restate: {
    verb: 'Restate',
    description: 'It has ended already. Say how and when, if it closed in good standing or its key was stolen.',
    effects: 'retired',
  },
  revoke: {
    verb: 'Revoke the past',
    description: 'It has ended already, and some of what it signed still stands under accredited-when-issued.',
    effects: 'revoked',
  },
};
