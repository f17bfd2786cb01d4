import { TrustdeskError } from '@shared/errors/index';
import type { StoredList } from '@store/status-lists';
import { valueAt } from '@trust/json';
import { decodeJws } from '@trust/jws/decode';
import { verifyJws } from '@trust/jws/verify';
import { LIMITS } from '@trust/limits';
import { decodeBitstring, readBit, STATUS_LIST_LENGTH, type StatusPurpose } from '@trust/status/bitstring';
import { secondsOf } from '@trust/time';
import type { Context } from '../../context';
import { knownIdentity } from '../../identities/find-identity';
import { ebsiReader } from '../../networks/clients';
import { recorder } from '../../registry/evidence/recorder';
import { statusListKey } from '../../registry/read-record';
import { noteOwnWrite } from '../../registry/own-writes';
import { isoNow } from '../register';
import { fileNameOf, listUrlOf, PURPOSES, requireList, statusListStore } from './lists';

const ADOPTED = 'Found in the published list';

interface PublishedList {
  positions: number[];
  signedAt: number;
}

const notOurs = (message: string): TrustdeskError => new TrustdeskError('STATUS_LIST_INVALID', message);

/** Fetches one of our lists as a verifier does, through the registry. Throws unless a key in use signed it, or `formerKeyId`. */
async function readPublished(
  context: Context,
  list: StoredList,
  purpose: StatusPurpose,
  formerKeyId?: string | null,
): Promise<PublishedList> {
  if (!list.proxyId) throw notOurs('No proxy is registered for it yet.');
  const name = fileNameOf(list.id, purpose);
  const seenAt = context.now().getTime();
  const token = await ebsiReader(context).throughProxy(list.issuer, list.proxyId, `/${name}`);
  if (token === undefined) throw notOurs('Its proxy is not in the registry.');
  const address = { did: list.issuer, proxyId: list.proxyId, path: name };
  recorder(context).record({ ...statusListKey(address), value: token, seenAt });
  const jws = decodeJws(token, LIMITS.statusListTokenLength);
  const { did, keys } = knownIdentity(context, list.issuer);
  const key = keys.find(
    ({ id, state }) => (state === 'active' || id === formerKeyId) && `${did}#${id}` === jws.header.kid,
  );
  if (!key || !(await verifyJws(jws, key.publicJwk)))
    throw notOurs(`The hosted ${name} is not signed with a key in use.`);
  if (jws.payload.jti !== listUrlOf(context, list, purpose)) throw notOurs(`The hosted ${name} is another list.`);
  const bits = decodeBitstring(String(valueAt(jws.payload, 'vc.credentialSubject.encodedList')));
  const positions: number[] = [];
  for (let position = 0; position < STATUS_LIST_LENGTH; position++)
    if (readBit(bits, position)) positions.push(position);
  return { positions, signedAt: Number(jws.payload.iat) };
}

/** Signing from an older record, as after a restore, must not bring revoked credentials back. */
export async function adoptPublished(context: Context, list: StoredList): Promise<void> {
  if (!list.proxyId || !list.signedAt) return;
  // In a rotation, the key that signed it has just been retired.
  const read = (purpose: StatusPurpose) => readPublished(context, list, purpose, list.keyId).catch(() => undefined);
  // A host that is down must not hold up a revocation.
  const [revoked, suspended] = await Promise.all([read('revocation'), read('suspension')]);
  const store = statusListStore(context);
  if (revoked) store.adopt(list.id, revoked.positions, 'revoked', isoNow(context), ADOPTED);
  if (suspended && suspended.signedAt > secondsOf(new Date(list.signedAt))) {
    store.adopt(list.id, suspended.positions, 'suspended', isoNow(context), ADOPTED);
  }
}

function problemOf(error: unknown, { prefix }: StoredList): string {
  if (!(error instanceof TrustdeskError)) throw error;
  return error.kind === 'unavailable'
    ? `It could not be fetched from ${prefix} through the registry. ${error.message}`
    : error.message;
}

/** Records whether verifiers now get exactly the states that the register holds. `likelyCause` explains a failure. */
export async function checkPublished(context: Context, id: string, likelyCause = ''): Promise<StoredList> {
  const list = requireList(context, id);
  const store = statusListStore(context);
  const contents = store.contents(list.id);
  try {
    await Promise.all(
      PURPOSES.map(async (purpose) => {
        const { positions } = await readPublished(context, list, purpose);
        const expected = new Set(contents[purpose]);
        if (positions.length !== expected.size || positions.some((position) => !expected.has(position))) {
          throw notOurs(`${list.prefix} still serves another version of ${fileNameOf(list.id, purpose)}.`);
        }
      }),
    );
    store.saveCheck(list.id, isoNow(context), { revision: contents.revision });
    // Files that were uploaded by hand change what verifiers get, without any write of ours.
    if (list.publishedRevision < contents.revision) noteOwnWrite(context);
  } catch (error) {
    store.saveCheck(list.id, isoNow(context), { problem: `${problemOf(error, list)} ${likelyCause}`.trim() });
  }
  return requireList(context, list.id);
}
