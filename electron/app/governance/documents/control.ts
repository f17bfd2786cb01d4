import { ebsiReader } from '@app/mirror/clients';
import { documentKeys, type DocumentKey } from '@app/signing/identities/document-keys';
import type { Context } from '@app/workspace/context';
import { findIdentity, identityStore } from '@app/workspace/stores/identities';
import { controlsDid } from '@ebsi/writing/control';
import { TrustdeskError } from '@shared/errors/index';
import { DAY_MS } from '@shared/time';
import { stringsOf } from '@trust/json';
import { addressOf } from '@trust/keys/address';
import { keyDidOf } from './registered-keys';

/** The registry shows no dates, only what is valid at a moment, so the future is sampled. */
export const DAYS_AHEAD = [365, 90, 1];

// An alias rather than an interface, so that it fits a job's JSON.
/** What a change takes away from a DID. */
export type Loss = { did: string; keyIds: string[]; controllers: string[] };

/** A controller's key by which a DID can be changed. */
export interface WayIn {
  controller: string;
  keyId: string;
  /** This workspace has that key, and another or the same with which to get an access token. */
  isOurs: boolean;
}

export async function keysInDays(context: Context, did: string, days: number): Promise<DocumentKey[]> {
  const validAt = new Date(context.now().getTime() + days * DAY_MS).toISOString();
  return documentKeys(await ebsiReader(context).didDocument(did, { validAt }));
}

/** What stays must last as long as what goes, or two expiries in a row could leave nothing. */
async function daysToOutlast(context: Context, { did, keyIds }: Loss): Promise<number> {
  for (const days of keyIds.length > 0 ? DAYS_AHEAD : []) {
    if ((await keysInDays(context, did, days)).some(({ id }) => keyIds.includes(id))) return days;
  }
  return 0;
}

async function waysThrough(context: Context, did: string, controller: string, lost: string[], days: number) {
  const today = documentKeys(await ebsiReader(context).didDocument(controller));
  const later = days > 0 ? await keysInDays(context, controller, days) : today;
  const lasts = (key: DocumentKey, purpose: DocumentKey['purposes'][number]): boolean =>
    !lost.includes(key.id) &&
    key.purposes.includes(purpose) &&
    later.some(({ id, purposes }) => id === key.id && purposes.includes(purpose));
  const holder = findIdentity(context, controller) ?? findIdentity(context, did);
  const held = holder?.keys.filter(({ state }) => state !== 'retired') ?? [];
  const isHeld = (key: DocumentKey): boolean =>
    held.some(({ id, thumbprint }) => id === key.id && thumbprint === key.thumbprint);
  // The Authorisation API takes ES256 and ES256K only.
  const signIns = today.filter((key) => lasts(key, 'authentication') && key.publicJwk?.kty === 'EC');

  const ways: WayIn[] = [];
  for (const key of signIns.length > 0 ? today : []) {
    if (key.publicJwk?.crv !== 'secp256k1' || !lasts(key, 'capabilityInvocation')) continue;
    if (!(await controlsDid(ebsiReader(context), did, addressOf(key.publicJwk)))) continue;
    ways.push({ controller, keyId: key.id, isOurs: isHeld(key) && signIns.some(isHeld) });
  }
  return ways;
}

/** How a DID can be changed: today, or once `loss` has happened to it or to one of its controllers. */
export async function waysIn(context: Context, did: string, loss?: Loss, days = 0): Promise<WayIn[]> {
  const controllers = stringsOf((await ebsiReader(context).didDocument(did))?.controller);
  const ways: WayIn[] = [];
  for (const controller of controllers) {
    if (loss?.did === did && loss.controllers.includes(controller)) continue;
    const isLosing = loss?.did === controller || loss?.keyIds.some((id) => keyDidOf(loss.did, id) === controller);
    ways.push(...(await waysThrough(context, did, controller, loss && isLosing ? loss.keyIds : [], days)));
  }
  return ways;
}

/** Our own identities whose DIDs the one that loses keys controls. */
async function dependantsOf(context: Context, { did, keyIds }: Loss): Promise<string[]> {
  if (keyIds.length === 0) return [];
  const reader = ebsiReader(context);
  const ours = identityStore(context)
    .list()
    .filter((other) => other.method === 'ebsi' && other.did !== did)
    .map((other) => other.did);
  const controlled = await reader.didsControlledBy(did);
  if (controlled) return ours.filter((other) => controlled.includes(other));
  const dependants: string[] = [];
  for (const other of ours)
    if (stringsOf((await reader.didDocument(other))?.controller).includes(did)) dependants.push(other);
  return dependants;
}

/** Refuses a change after which we could not change a DID that we can today, or nobody could. Gives our way in. */
export async function refuseLockOut(context: Context, loss: Loss): Promise<WayIn | undefined> {
  const days = await daysToOutlast(context, loss);
  let ours: WayIn | undefined;
  for (const did of [loss.did, ...(await dependantsOf(context, loss))]) {
    const [before, after] = [await waysIn(context, did), await waysIn(context, did, loss, days)];
    const wasOurs = before.some(({ isOurs }) => isOurs);
    const way = after.find(({ isOurs }) => isOurs);
    if (did === loss.did) ours = way;
    if (wasOurs ? way : after.length > 0 || before.length === 0) continue;
    throw new TrustdeskError(
      'LOCK_OUT',
      `This would lock ${findIdentity(context, did)?.name ?? did} out for good: ${wasOurs ? 'this workspace' : 'its owner'} ` +
        'would have no lasting key left that both controls the DID and can sign in.',
      loss.keyIds.length > 0 ? {} : { remedy: 'First add a controller whose keys are in this workspace.' },
    );
  }
  return ours;
}
