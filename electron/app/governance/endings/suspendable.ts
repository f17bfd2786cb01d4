import { ebsiReader } from '@app/mirror/clients';
import type { Context, Task } from '@app/workspace/context';
import type { Actor } from '@shared/review';
import type { Slot } from '@store/status-lists';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import type { Judge } from '../accreditations/judge';
import { attributeIdsNamed } from '../accreditations/read-terms';
import { slotIn } from '../grant/status-entry';
import { readSuspension } from '../grant/suspensions';
import { requireList, statusListStore } from '../status/lists';
import { slotKey } from '../status/suspension-entry';

export interface Suspendable {
  issuerAttribute: IssuerAttribute;
  /** In the accreditor's status lists. None if no accreditation for this attribute has had an entry. */
  slots: Slot[];
  /** Whether what the organisation has filed points to one of them. */
  isListed: boolean;
  /** A suspension has two parts, and a job that was given up may have made only one. */
  parts: Awaited<ReturnType<typeof readSuspension>>;
}

/** The subject writes the body, and could point it at another's index. So only one that we signed for it is believed. */
async function slotInFiled(context: Context, actor: Actor, judge: Judge, { attributeId, filed }: IssuerAttribute) {
  const slot = filed && slotIn(filed.token);
  if (!slot || filed.issuer !== actor.did || !attributeIdsNamed(context, filed).includes(attributeId)) return undefined;
  const isOurs = statusListStore(context).find(slot.listId)?.issuer === actor.did;
  return isOurs && (await judge.isSigned(filed.token)) ? slot : undefined;
}

/** Those of an organisation's live attributes that this accreditor granted. */
export async function readSuspendable(
  context: Context,
  actor: Actor,
  judge: Judge,
  attributes: readonly IssuerAttribute[],
) {
  const all: Suspendable[] = [];
  for (const issuerAttribute of attributes) {
    const { did, attributeId, filing, tao, filed } = issuerAttribute;
    if (filing !== 'filed' || did === actor.did) continue;
    if (tao !== actor.did && filed?.issuer !== actor.did) continue;
    const stored = statusListStore(context)
      .slotsStartingWith(slotKey(attributeId))
      .filter(({ listId }) => requireList(context, listId).issuer === actor.did);
    const filedSlot = await slotInFiled(context, actor, judge, issuerAttribute);
    const slots = [
      ...stored,
      ...(filedSlot && !stored.some(({ listId }) => listId === filedSlot.listId) ? [filedSlot] : []),
    ];
    const parts = await readSuspension(context, judge, issuerAttribute);
    all.push({ issuerAttribute, slots, isListed: filedSlot !== undefined, parts });
  }
  return all;
}

export const maySuspend = ({ parts, isListed }: Suspendable): boolean =>
  !parts.isStated || !(parts.isSet || (!isListed && parts.isRecorded));
export const mayResume = ({ parts }: Suspendable): boolean => parts.isAny;

/** One that has had an entry must not escape by filing an earlier accreditation again. */
export async function hasHadEntry(
  context: Context,
  { issuerAttribute, slots, isListed }: Suspendable,
  { signal }: Task,
) {
  if (isListed || slots.length === 0) return isListed;
  const revisions = await ebsiReader(context).revisions(issuerAttribute.did, issuerAttribute.attributeId, { signal });
  return revisions?.some(({ body }) => slotIn(body) !== undefined) ?? false;
}
