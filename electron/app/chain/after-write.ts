import { ISSUER_TYPES } from '@ebsi/replies';
import { hasCode } from '@shared/errors/index';
import { unwatchedTask } from '@shared/progress';
import { textOf } from '@trust/json';
import type { AfterWrite } from '../jobs/proposal';
import { invitationStore } from './store';

/** An invitation that this workspace accepts or revokes itself moves on without being asked about. */
export const afterWrite: AfterWrite = async (context, { method, args }) => {
  const isRevocation = method === 'setAttributeMetadata' && ISSUER_TYPES[Number(args.issuerType)] === 'Revoked';
  if (!isRevocation && method !== 'setAttributeData' && method !== 'insertDidDocument') return;
  const made = invitationStore(context).madeFor(textOf(args.did) ?? '');
  if (made.length === 0) return;
  try {
    await (await import('./invitations/progress')).refreshInvitations(context, made, unwatchedTask());
  } catch (error) {
    // The next look at the invitations asks again.
    if (!hasCode(error, 'NETWORK_UNAVAILABLE', 'REPLY_UNUSABLE')) throw error;
  }
};
