import type { Mirror } from '@store/mirror/mirror';
import { recordKey } from '@store/mirror/records';
import { keysOf } from '@trust/did/document';
import { found, unavailable, type Answer } from '@trust/evidence';
import type { DidDocument } from '@trust/records';
import type { HeldOptions } from './held-evidence';

/** One document with each key that any recorded version had. None is in a relationship, so it authorises nothing. */
export function formerKeysIn(mirror: Mirror, did: string, source: HeldOptions['source']): Answer<DidDocument> {
  const versions = mirror.records.versions(recordKey('did', did));
  const last = versions.at(-1);
  if (!last) return unavailable(`The ${source} does not hold the DID document of ${did}.`);
  const past = mirror.records.ofDid('did-at', did).flatMap((key) => mirror.records.versions<'did-at'>(key));
  const methods = [...versions, ...past].flatMap(({ value }) =>
    value ? keysOf(value).map(({ method }) => method) : [],
  );
  const verificationMethod = [...new Map(methods.map((method) => [JSON.stringify(method), method])).values()];
  return found({ id: did, verificationMethod }, { source, obtainedAt: new Date(last.lastSeen).toISOString() });
}
