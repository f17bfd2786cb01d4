import { named } from '@app/mirror/names/named';
import type { Context } from '@app/workspace/context';
import type { NamedDid } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { AttributeId } from '@trust/records';
import { concerns, type Authority } from '../accreditations/authority';
import type { GrantRequest } from '../accreditations/grant-request';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import type { Judge } from '../accreditations/judge';
import { sharedPart } from '../accreditations/scope';
import { statusListStore } from '../status/lists';
import { slotKey } from '../status/suspension-entry';

export async function isStatedSuspended(context: Context, judge: Judge, { did, attributeId }: AttributeId) {
  const { ending, gap } = await judge.ending(did, attributeId);
  if (!ending && gap !== undefined) throw suspensionUnread(named(context, did), gap);
  return ending?.kind === 'suspended';
}

/** A suspension's two published parts, and this workspace's record of it. `gap` says why the list could not be read. */
export async function readSuspension(context: Context, judge: Judge, held: IssuerAttribute) {
  const [isStated, bit] = await Promise.all([isStatedSuspended(context, judge, held), judge.suspensionBit(held)]);
  const slots = statusListStore(context).slotsStartingWith(slotKey(held.attributeId));
  const isRecorded = slots.some(({ state }) => state === 'suspended');
  return { ...bit, isStated, isRecorded, isAny: isStated || bit.isSet || isRecorded };
}

export function suspensionUnread(who: NamedDid, gap: string): TrustdeskError {
  return new TrustdeskError('CHAIN_UNAVAILABLE', `${nameOf(who)} may be suspended. ${gap}`, {
    remedy: 'Try again later. If the status list is lost, publish it again, or end that accreditation first.',
  });
}

export function suspensionStands(who: NamedDid): TrustdeskError {
  return new TrustdeskError('ACCREDITATION_UNCHANGEABLE', `${nameOf(who)} is suspended for that.`, {
    remedy: 'Resume it first with `trustdesk resume`, or end it. Nothing was signed.',
  });
}

/** The attributes whose suspension a grant would get round, with a new attribute or an entry in another list. */
export function overlapping(authority: Authority, attributes: readonly IssuerAttribute[], { scope }: GrantRequest) {
  return attributes.filter(
    (held) =>
      held.filing !== 'revoked' &&
      concerns(authority, held) &&
      (!held.filed || sharedPart(scope, held.filed.scope).length > 0),
  );
}

/** From whichever workspace it was made. Throws if that cannot be told. */
export async function isAnySuspended(context: Context, { judge }: Authority, who: NamedDid, all: IssuerAttribute[]) {
  const suspensions = await Promise.all(all.map((held) => readSuspension(context, judge, held)));
  if (suspensions.some(({ isAny }) => isAny)) return true;
  for (const { gap } of suspensions) if (gap !== undefined) throw suspensionUnread(who, gap);
  return false;
}
