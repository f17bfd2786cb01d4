import type { EbsiReader } from '@ebsi/reader';
import type { RecordReader } from '@store/mirror/record-reader';
import { recordKey, type RecordKey } from '@store/mirror/records';
import type { DidDocument } from '@trust/records';
import type { StatusListAddress } from '@trust/references';
import { sha256 } from '@trust/sha256';

/** A query may hold an access token, so a record names it only by its digest. */
export function withoutQuery(path: string): string {
  return path.replace(/\?(.*)$/s, (_, query: string) => `?${sha256(query).slice(0, 32)}`);
}

export function statusListKey({ did, proxyId, path }: StatusListAddress): RecordKey<'status-list'> {
  return recordKey('status-list', did, `${proxyId.toLowerCase()}/${withoutQuery(path)}`);
}

/** Undefined where only the digest of a query is held. */
export function statusListAddress(records: RecordReader, key: RecordKey): StatusListAddress | undefined {
  const { did, item } = key;
  const slash = item.indexOf('/');
  const path = item.includes('?') ? records.listPath(key) : item.slice(slash + 1);
  return path === undefined ? undefined : { did, proxyId: item.slice(0, slash), path };
}

export function pastKeysKey(did: string, validAt: Date): RecordKey<'did-at'> {
  return recordKey('did-at', did, String(Math.floor(validAt.getTime() / 1000)));
}

export function readDocument(
  reader: EbsiReader,
  { kind, did, item }: RecordKey<'did' | 'did-at'>,
): Promise<DidDocument | undefined> {
  return reader.didDocument(did, {
    validAt: kind === 'did-at' ? new Date(Number(item) * 1000).toISOString() : undefined,
  });
}

export function readStatusList(
  reader: EbsiReader,
  { did, proxyId, path }: StatusListAddress,
): Promise<string | undefined> {
  return reader.throughProxy(did, proxyId, `/${path}`);
}
