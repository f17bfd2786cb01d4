import { Buffer } from 'node:buffer';
import { isObject, listOf, stringsOf, textOf } from '../json';
import type { JsonObject } from '../records';
import { sha256 } from '../sha256';
import { isoOf, readDateTime } from '../time';

// docs/reference/keys.md describes this format.
const TYPE = 'SignedByEndedKeys';
const VERSION = 1;
const DATA_URL = 'data:application/octet-stream;base64,';

/** A token is listed by the start of its SHA-256: 18 bytes, which are 24 characters of base64. */
export const listedFormOf = (hash: string): string => Buffer.from(hash.slice(2), 'hex').toString('base64', 0, 18);

/** The entry for the `service` list of a DID document: these keys signed nothing else before `until`. */
export function createSignedList(did: string, keys: string[], hashes: string[], until: number): JsonObject {
  return {
    id: `${did}#signed-${sha256(keys.join())}`,
    type: TYPE,
    version: VERSION,
    keys,
    until: isoOf(until),
    serviceEndpoint: DATA_URL + hashes.map(listedFormOf).sort().join(''),
  };
}

/** All of a document's lists together. `closedAt` has each key's earliest `until`, in seconds, by the key's fragment. */
export function signedListIn(document: { id: string; service?: unknown }) {
  const closedAt = new Map<string, number>();
  const listed = new Set<string>();
  for (const entry of listOf(document.service).filter(isObject)) {
    if (entry.type !== TYPE) continue;
    const until = readDateTime(entry.until)?.seconds ?? 0;
    for (const key of stringsOf(entry.keys)) closedAt.set(key, Math.min(until, closedAt.get(key) ?? until));
    const data = entry.version === VERSION ? textOf(entry.serviceEndpoint)?.slice(DATA_URL.length) : undefined;
    for (const token of data?.match(/.{24}/g) ?? []) listed.add(token);
  }
  return { closedAt, listed };
}
