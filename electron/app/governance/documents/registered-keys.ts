import { documentKeys } from '@app/signing/identities/document-keys';
import type { DidDocumentReply } from '@ebsi/replies';
import type { PublicKeyJwk } from '@shared/identity';
import { stringsOf } from '@trust/json';
import { thumbprintOf } from '@trust/keys/jwk';

export function otherControllers(document: DidDocumentReply): string[] {
  return stringsOf(document.controller).filter((controller) => controller !== document.id);
}

/** How much of a DID's document is accounted for by some known keys. With `all`, nobody else can act as that DID. */
export function keysKnown(
  document: DidDocumentReply,
  known: readonly { publicJwk: PublicKeyJwk }[],
): 'all' | 'some' | 'none' {
  const thumbprints = new Set(known.map(({ publicJwk }) => thumbprintOf(publicJwk)));
  const matches = documentKeys(document).map(({ thumbprint }) => thumbprints.has(thumbprint ?? ''));
  if (!matches.includes(true)) return 'none';
  return matches.includes(false) || otherControllers(document).length > 0 ? 'some' : 'all';
}
