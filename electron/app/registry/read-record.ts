import { createHash } from 'node:crypto';
import type { EbsiReader } from '@ebsi/reader';
import type { AttributeReply } from '@ebsi/replies';
import type { ReadOptions } from '@ebsi/rest';
import { TrustdeskError } from '@shared/errors/index';
import { recordKey, type RecordKey } from '@store/mirror/records';
import type { StatusListAddress } from '@trust/evidence';
import { refuseDeepNesting } from '@trust/json';
import type { Attribute, DidDocument, JsonObject } from '@trust/records';

export const sha256 = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex');

/** A query may hold an access token, so the mirror knows it only by its digest. */
export function withoutQuery(path: string): string {
  return path.replace(/\?(.*)$/s, (_, query: string) => `?${sha256(query).slice(0, 32)}`);
}

export function statusListKey({ did, proxyId, path }: StatusListAddress): RecordKey<'status-list'> {
  return recordKey('status-list', did, `${proxyId.toLowerCase()}/${withoutQuery(path)}`);
}

/** Undefined where only the digest of a query is held. */
export function statusListAddress({ did, item }: Omit<RecordKey, 'kind'>): StatusListAddress | undefined {
  const slash = item.indexOf('/');
  return item.includes('?') ? undefined : { did, proxyId: item.slice(0, slash), path: item.slice(slash + 1) };
}

export function pastKeysKey(did: string, validAt: Date): RecordKey<'did-at'> {
  return recordKey('did-at', did, String(Math.floor(validAt.getTime() / 1000)));
}

export function toAttribute({ hash, body, issuerType, tao, rootTao }: AttributeReply): Attribute {
  if (issuerType === 'undefined') throw new TrustdeskError('REPLY_UNUSABLE', 'The attribute has no issuer type.');
  return { hash, body, issuerType, tao, rootTao };
}

export async function readAttribute(
  reader: EbsiReader,
  did: string,
  id: string,
  options?: ReadOptions,
): Promise<Attribute | undefined> {
  const reply = await reader.attribute(did, id, options);
  return reply && toAttribute(reply);
}

export async function readDocument(
  reader: EbsiReader,
  { kind, did, item }: RecordKey<'did' | 'did-at'>,
  options?: ReadOptions,
): Promise<DidDocument | undefined> {
  const validAt = kind === 'did-at' ? new Date(Number(item) * 1000).toISOString() : undefined;
  const document = await reader.didDocument(did, { ...options, validAt });
  refuseDeepNesting(document, 'The DID document');
  return document as DidDocument | undefined;
}

export async function readSchema(
  reader: EbsiReader,
  id: string,
  options?: ReadOptions,
): Promise<JsonObject | undefined> {
  const schema = await reader.schema(id, options);
  refuseDeepNesting(schema, 'The schema');
  return schema;
}

export function readStatusList(
  reader: EbsiReader,
  { did, proxyId, path }: StatusListAddress,
  options?: ReadOptions,
): Promise<string | undefined> {
  return reader.throughProxy(did, proxyId, `/${path}`, options);
}
