import { unwatchedTask } from '@app/workspace/context';
import type { AfterIntent } from '@app/workspace/steps';
import { invitationStore } from '@app/workspace/stores/invitations';
import { wentUnanswered } from '@shared/errors/index';
import { refreshInvitations } from './progress';

/** An invitation that this workspace accepts or revokes itself moves on without being asked about. */
export const afterIntent: AfterIntent = async (context, intent) => {
  if (intent.kind !== 'revokeAttribute' && intent.kind !== 'fileAttribute' && intent.kind !== 'registerDid') return;
  const made = invitationStore(context).madeFor(intent.did);
  // If the registry does not answer, the next look at the invitations asks again.
  if (made.length > 0) await wentUnanswered(refreshInvitations(context, made, unwatchedTask()));
};
