import { fingerprintOf } from '@keys/fingerprint';
import { KEY_PURPOSES } from '@shared/dids';
import { orNothing } from '@shared/errors/index';
import { keysOf } from '@trust/did/document';
import { splitDidUrl } from '@trust/did/parse';
import { thumbprintOf } from '@trust/keys/jwk';
import type { DidDocument, JsonObject, PublicJwk, Relationship } from '@trust/records';
import { sha256 } from '@trust/sha256';

export interface DocumentKey {
  /** What follows `#`. */
  id: string;
  /** Absent, like both prints, if the registry holds something that is no key. */
  publicJwk?: PublicJwk;
  thumbprint?: string;
  fingerprint?: string;
  purposes: Relationship[];
}

function readKey(publicJwk: PublicJwk | undefined): Omit<DocumentKey, 'id' | 'purposes'> {
  const prints =
    publicJwk && orNothing(() => ({ thumbprint: thumbprintOf(publicJwk), fingerprint: fingerprintOf(publicJwk) }));
  return prints ? { publicJwk, ...prints } : {};
}

export function documentKeys(document: DidDocument | undefined): DocumentKey[] {
  return (document ? keysOf(document) : []).map(({ id, method, relationships }) => ({
    id: splitDidUrl(id).fragment,
    ...readKey(method.publicKeyJwk),
    purposes: relationships,
  }));
}

/** The registry makes these itself. */
export const GENERATED = ['id', 'controller', 'verificationMethod', ...KEY_PURPOSES];

export function baseOf(document: object): JsonObject {
  return Object.fromEntries(Object.entries(document).filter(([name]) => !GENERATED.includes(name)));
}

export const digestOfBase = (document: object): string => sha256(JSON.stringify(baseOf(document)));
