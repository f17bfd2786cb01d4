import { ebsiReader } from '@app/mirror/clients';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import { fileNameOf } from '@app/mirror/list-file-names';
import { statusListKey } from '@app/mirror/read-record';
import { recorder } from '@app/mirror/recorder';
import { documentKeys } from '@app/signing/identities/document-keys';
import type { Context } from '@app/workspace/context';
import { knownIdentity } from '@app/workspace/stores/identities';
import { errorWith } from '@shared/errors/index';
import type { StoredList } from '@store/status-lists';
import { valueAt } from '@trust/json';
import { decodeJws } from '@trust/jws/decode';
import { verifyJws } from '@trust/jws/verify';
import { LIMITS } from '@trust/limits';
import { decodeBitstring, readBit, type StatusPurpose } from '@trust/status/bitstring';
import { endedKeysOf } from '../documents/outside-keys';
import { requireDocument } from '../documents/own-document';
import { fetchHosted } from './fetch-hosted';
import { listUrlOf, statusListStore } from './lists';
import type { ProxyData } from './proxy-data';

/** One file of a list of ours, as it was found somewhere. */
export interface FileCopy {
  positions: number[];
  /** In seconds. */
  signedAt: number;
  /** Why it must be replaced, whatever bits it has. */
  flaw?: string;
}

export type ListCopy = Record<StatusPurpose, FileCopy>;

/** Gives the token in a file, or throws. */
export type ListSource = (fileName: string) => Promise<string>;

const notOurs = errorWith('STATUS_LIST_INVALID');

/** As a verifier gets it. */
export function throughRegistry(
  context: Context,
  { issuer: did, proxyId }: Pick<StoredList, 'issuer' | 'proxyId'>,
): ListSource {
  return async (path) => {
    if (!proxyId) throw notOurs('No proxy is registered for it yet.');
    const seenAt = context.now().getTime();
    const token = await ebsiReader(context).throughProxy(did, proxyId, `/${path}`);
    if (token === undefined) throw notOurs('Its proxy is not in the registry.');
    recorder(context).record({ ...statusListKey({ did, proxyId, path }), value: token, seenAt });
    return token;
  };
}

export function fromHost(
  context: Context,
  host: Pick<ProxyData, 'prefix' | 'headers'>,
  signal?: AbortSignal,
): ListSource {
  return async (name) => (await fetchHosted(context, host, `/${name}`, signal)).trim();
}

export function fromMirror(context: Context, { issuer: did, proxyId }: StoredList): ListSource {
  return async (path) => {
    const mirror = await openEvidence(context, { offline: true });
    const answer = proxyId ? await mirror.statusList({ did, proxyId, path }) : undefined;
    if (answer?.state === 'found') return answer.value;
    throw notOurs('The mirror does not hold it.');
  };
}

export function positionsIn(token: string): number[] {
  const { payload } = decodeJws(token, LIMITS.statusListTokenLength);
  const bits = decodeBitstring(String(valueAt(payload, 'vc.credentialSubject.encodedList')));
  const positions: number[] = [];
  for (let position = 0; position < bits.length * 8; position++) if (readBit(bits, position)) positions.push(position);
  return positions;
}

/** With any key that was ever held here or ended by a handover, or one that was added since a backup. */
export async function isSignedBy(context: Context, did: string, jws: ReturnType<typeof decodeJws>): Promise<boolean> {
  const issuer = knownIdentity(context, did);
  const isNamed = ({ id }: { id: string }): boolean => `${did}#${id}` === jws.header.kid;
  const key =
    issuer.keys.find(isNamed) ??
    endedKeysOf(context, did).find(isNamed) ??
    documentKeys(await requireDocument(context, issuer)).find(isNamed);
  return key?.publicJwk !== undefined && verifyJws(jws, key.publicJwk);
}

/** Throws unless the issuer signed it. */
export async function readFileCopy(
  context: Context,
  list: StoredList,
  purpose: StatusPurpose,
  source: ListSource,
): Promise<FileCopy> {
  const name = fileNameOf(list.id, purpose);
  const token = await source(name);
  const jws = decodeJws(token, LIMITS.statusListTokenLength);
  const issuer = knownIdentity(context, list.issuer);
  const isNamed = ({ id }: { id: string }): boolean => `${issuer.did}#${id}` === jws.header.kid;
  const held = issuer.keys.find(isNamed);
  if (!(await isSignedBy(context, issuer.did, jws)))
    throw notOurs(`The hosted ${name} is not signed by ${issuer.name}.`);
  const url = String(jws.payload.jti);
  if (!url.endsWith(`/${name}`)) throw notOurs(`The hosted ${name} is another list.`);
  const copy = { positions: positionsIn(token), signedAt: Number(jws.payload.iat) };
  const hasEnded = held ? held.state === 'retired' : endedKeysOf(context, issuer.did).some(isNamed);
  if (hasEnded) return { ...copy, flaw: `The hosted ${name} is not signed with a key in use.` };
  return url === listUrlOf(context, list, purpose)
    ? copy
    : { ...copy, flaw: `The hosted ${name} names another proxy.` };
}

export async function readCopy(context: Context, list: StoredList, source: ListSource): Promise<ListCopy> {
  const read = (purpose: StatusPurpose): Promise<FileCopy> => readFileCopy(context, list, purpose, source);
  const [revocation, suspension] = await Promise.all([read('revocation'), read('suspension')]);
  return { revocation, suspension };
}

/** Up to which revision a copy has every change, and what is wrong with it if it is not the current list. */
export function compareCopy(
  context: Context,
  { id }: StoredList,
  copy: ListCopy,
  host: string,
): { revision: number; problem?: string } {
  const store = statusListStore(context);
  const contents = store.contents(id);
  const differences = (purpose: StatusPurpose): number[] => {
    const [ours, theirs] = [new Set(contents[purpose]), new Set(copy[purpose].positions)];
    return [...new Set([...ours, ...theirs])].filter((position) => ours.has(position) !== theirs.has(position));
  };
  const [revocation, suspension] = [differences('revocation'), differences('suspension')];
  if (revocation.length + suspension.length === 0)
    return { revision: contents.revision, problem: copy.revocation.flaw ?? copy.suspension.flaw };
  const firstMissed = store.firstChange(id, [...revocation, ...suspension]);
  const name = fileNameOf(id, revocation.length > 0 ? 'revocation' : 'suspension');
  return {
    revision: firstMissed === undefined ? contents.revision : firstMissed - 1,
    problem: `${host} still serves another version of ${name}.`,
  };
}
