import { fingerprintOf } from '@keys/fingerprint';
import { orNothing } from '@shared/errors/index';
import { keysOf } from '@trust/did/document';
import { splitDidUrl } from '@trust/did/parse';
import { thumbprintOf } from '@trust/keys/jwk';
import type { DidDocument, PublicJwk, Relationship } from '@trust/records';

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
