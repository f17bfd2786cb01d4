import { actionStep } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import type { ActionRun, Step } from '@app/workspace/steps';
import { orFault, TrustdeskError } from '@shared/errors/index';
import type { Actor } from '@shared/review';
import { hasSlot } from '../grant/status-entry';
import { describeList, requireList, statusListStore } from '../status/lists';
import { isoNow } from '../status/register';
import { catchUpWithHost, publishList } from '../status/sign-list';
import { slotKey } from '../status/suspension-entry';
import type { Suspendable } from './suspendable';

export type Bits = {
  listId: string;
  state: 'suspended' | 'active';
  slots: { attributeId: string; position: number }[];
};

export function listSteps(signer: Actor, chosen: readonly Suspendable[], state: Bits['state']) {
  const all = chosen.flatMap(({ issuerAttribute: { attributeId }, slots }) =>
    slots.map((slot) => ({ ...slot, attributeId })),
  );
  const listIds = [...new Set(all.map(({ listId }) => listId))];
  const sign = listIds.map((listId): Step => {
    const slots = all
      .filter((slot) => slot.listId === listId)
      .map(({ attributeId, position }) => ({ attributeId, position }));
    const input: Bits = { listId, state, slots };
    return actionStep('endings.setBits', input, { signer });
  });
  const check = listIds.map((listId) => actionStep('endings.checkPublished', { listId }, { signer }));
  return { sign, check };
}

export async function setBits(context: Context, { listId, state, slots }: Bits, run: ActionRun): Promise<void> {
  const store = statusListStore(context);
  const change = (): void => {
    const keys = slots.map(({ attributeId, position }) => {
      const key = slotKey(attributeId, listId);
      if (hasSlot(context, attributeId, listId) || store.claim({ listId, position }, key)) return key;
      throw new TrustdeskError('ACCREDITATION_UNCHANGEABLE', `Index ${position} of the status list is another's.`);
    });
    store.setState(listId, keys, state, isoNow(context), run.why);
  };
  // Resuming changes nothing in a register that has yet to learn of a colleague's suspension.
  if (state === 'active') await catchUpWithHost(context, listId, run.task);
  // A host that does not answer is reported by the step that checks, and must not hold the statement up.
  await orFault(publishList(context, listId, run, change), 'STATUS_LIST_UNREADABLE');
}

export async function checkPublished(context: Context, { listId }: { listId: string }, run: ActionRun): Promise<void> {
  const current = () => describeList(context, requireList(context, listId));
  if (current().state !== 'published') await publishList(context, listId, run);
  const { state, prefix, problem = '' } = current();
  if (state === 'published') return;
  throw new TrustdeskError('ENDING_UNSEEN', `${prefix} does not serve the new status list ${listId} yet. ${problem}`, {
    remedy:
      'Export the status list with `trustdesk status-list export` and upload it, then try again or retry the job.',
  });
}
