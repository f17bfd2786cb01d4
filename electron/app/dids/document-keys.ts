import type { DidDocumentReply } from '@ebsi/replies';
import { keysOf } from '@trust/did/document';
import { splitDidUrl } from '@trust/did/parse';
import { thumbprintOf } from '@trust/keys/jwk';
import type { DidDocument, PublicJwk, Relationship } from '@trust/records';

export interface DocumentKey {
  /** What follows `#`. */
  id: string;
  /** Absent, like the thumbprint, if the registry holds something that is no key. */
  publicJwk?: PublicJwk;
  thumbprint?: string;
  purposes: Relationship[];
}

function readKey(publicJwk: PublicJwk | undefined): Pick<DocumentKey, 'publicJwk' | 'thumbprint'> {
  try {
    return publicJwk ? { publicJwk, thumbprint: thumbprintOf(publicJwk) } : {};
  } catch {
    return {};
  }
}

export function documentKeys(document: DidDocumentReply): DocumentKey[] {
  return keysOf(document as DidDocument).map(({ id, method, relationships }) => ({
    id: splitDidUrl(id).fragment,
    ...readKey(method.publicKeyJwk),
    purposes: relationships,
  }));
}
