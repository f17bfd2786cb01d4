import type { Context } from '@app/workspace/context';
import type { Action } from '@app/workspace/steps';
import { invitationStore } from '@app/workspace/stores/invitations';
import { assertUnrevoked } from '../grant/past-revocations';
import { signAgain } from '../invitations/sign-again';
import { writeInvitation } from '../invitations/write-invitation';

export const actions = {
  'chain.assertUnrevoked': assertUnrevoked,
  'chain.invite': writeInvitation,
  'chain.signAgain': signAgain,
  'chain.closeInvitations': async (context: Context, { ids }: { ids: string[] }) =>
    invitationStore(context).advance(ids.map((id) => ({ id, stage: 'withdrawn' }))),
} satisfies Record<string, Action>;
