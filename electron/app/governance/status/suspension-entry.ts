import type { Context } from '@app/workspace/context';
import { TrustdeskError } from '@shared/errors/index';
import type { Slot } from '@store/status-lists';
import { statusEntry } from '@trust/create/status-list';
import type { JsonObject } from '@trust/records';
import type { ListSetup } from './list-steps';
import { ACCREDITATION_SLOTS, listUrlOf, requireList, statusListStore } from './lists';

/** Where an accreditation's suspension entry points, and the schema under which it can have one. */
export type SuspensionList = { listId: string; schema: string };

export function suspensionEntry(context: Context, attributeId: string, { listId }: SuspensionList): JsonObject {
  const store = statusListStore(context);
  const suspended = store.slotsStartingWith(slotKey(attributeId)).filter(({ state }) => state === 'suspended');
  if (suspended.length > 0 && !suspended.some((slot) => slot.listId === listId)) {
    throw new TrustdeskError(
      'ACCREDITATION_UNCHANGEABLE',
      'A suspended accreditation cannot move to another status list.',
      { remedy: 'Resume it first.' },
    );
  }
  const key = slotKey(attributeId, listId);
  const { position } = store.assign(listId, [key]).get(key) as Slot;
  const purpose = 'suspension';
  return statusEntry({ url: listUrlOf(context, requireList(context, listId), purpose), purpose }, position);
}

export interface SuspensionSetup extends Pick<ListSetup, 'steps' | 'warnings'> {
  terms: SuspensionList;
}

/** An attribute has one index in a list, so that a suspension reaches each accreditation that was signed for it. */
export const slotKey = (attributeId: string, listId = ''): string => `${ACCREDITATION_SLOTS}${attributeId} ${listId}`;
