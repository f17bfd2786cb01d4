import type { Context } from '../context';
import type { Action } from '../jobs/proposal';
import { assertUnrevoked } from './grant/past-revocations';
import { signAgain } from './invitations/sign-again';
import { writeInvitation } from './invitations/write-invitation';
import { invitationStore } from './store';

export const actions = {
  'chain.assertUnrevoked': assertUnrevoked,
  'chain.invite': writeInvitation,
  'chain.signAgain': signAgain,
  'chain.closeInvitations': (context: Context, { ids }: { ids: string[] }) => {
    invitationStore(context).advance(ids.map((id) => ({ id, stage: 'withdrawn' })));
    return Promise.resolve();
  },
} satisfies Record<string, Action>;
