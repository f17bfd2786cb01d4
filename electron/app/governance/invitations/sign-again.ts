import { actionStep } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import type { ActionRun } from '@app/workspace/steps';
import { invitationStore } from '@app/workspace/stores/invitations';
import { isWaiting } from '@shared/campaigns';
import type { Actor } from '@shared/review';
import { plural } from '@shared/text';
import type { StoredInvitation } from '@store/invitation-store';
import { invitationOrders } from './earlier-orders';
import { refreshInvitations } from './progress';
import { signEnclosure } from './write-invitation';

type EndingKeys = { inviter: string; keyIds: string[] };

function signedWith(context: Context, { inviter, keyIds }: EndingKeys): StoredInvitation[] {
  const open = invitationStore(context).openFrom(inviter);
  return open.filter(({ keyId }) => keyId === undefined || keyIds.includes(keyId));
}

/** For the job that ends signing keys, once their successor is in use. */
export function resignInvitationEffects(context: Context, { did, name }: Actor, keyIds: string[]) {
  const input: EndingKeys = { inviter: did, keyIds };
  const { length } = signedWith(context, input);
  if (length === 0) return { steps: [], warnings: [] };
  const step = actionStep('chain.signAgain', input, { signer: { did, name } });
  return {
    steps: [step],
    warnings: [
      `${plural(length, 'open invitation is', 'open invitations are')} signed again. Copies that were sent end with the old key, so export and send them again.`,
    ],
  };
}

/** Each keeps its id, its attribute and its terms. One that was withdrawn or accepted meanwhile is left alone. */
export async function signAgain(context: Context, ending: EndingKeys, { why, task }: ActionRun): Promise<void> {
  const open = (await refreshInvitations(context, signedWith(context, ending), task)).filter(isWaiting);
  const ids = new Set(open.map(({ id }) => id));
  for (const order of invitationOrders(context, ending.inviter)) {
    if (!ids.has(order.id)) continue;
    const { enclosure, keyId } = await signEnclosure(context, order, why);
    invitationStore(context).replaceEnclosure(order.id, enclosure, keyId);
  }
}
