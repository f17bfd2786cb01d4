import type { Context } from '../context';
import { activateKey } from '../identities/identity-keys';
import type { Action } from '../jobs/proposal';
import { writeInvitation } from './invitations/write-invitation';
import { invitationStore } from './store';

export const actions = {
  'chain.invite': writeInvitation,
  'chain.closeInvitations': (context: Context, { ids }: { ids: string[] }) => {
    invitationStore(context).advance(ids.map((id) => ({ id, stage: 'withdrawn' })));
    return Promise.resolve();
  },
  'chain.activateKey': (context: Context, { did, keyId }: { did: string; keyId: string }) => {
    activateKey(context, { did }, keyId);
    return Promise.resolve();
  },
} satisfies Record<string, Action>;
