import type { DidDocumentReply } from '@ebsi/replies';
import { fingerprintOf } from '@keys/fingerprint';
import type { PublicKeyJwk } from '@shared/identity';
import { stringsOf } from '@trust/json';
import { publicJwkOf, thumbprintOf } from '@trust/keys/jwk';
import { RELATIONSHIPS } from '@trust/records';

export interface RegisteredKey {
  /** What follows `#`. */
  id: string;
  /** Absent for a key that cannot be read. */
  thumbprint?: string;
  fingerprint?: string;
  purposes: string[];
}

function printsOf(jwk: unknown): Pick<RegisteredKey, 'thumbprint' | 'fingerprint'> {
  try {
    const key = publicJwkOf(jwk);
    return { thumbprint: thumbprintOf(key), fingerprint: fingerprintOf(key) };
  } catch {
    return {};
  }
}

export function registeredKeys(document: DidDocumentReply | undefined): RegisteredKey[] {
  return (document?.verificationMethod ?? []).map(({ id, publicKeyJwk }) => ({
    id: id.slice(id.indexOf('#') + 1),
    ...printsOf(publicKeyJwk),
    purposes: RELATIONSHIPS.filter((purpose) => stringsOf(document?.[purpose]).includes(id)),
  }));
}

export function otherControllers(document: DidDocumentReply): string[] {
  return stringsOf(document.controller).filter((controller) => controller !== document.id);
}

/** How much of a DID's document is accounted for by some known keys. With `all`, nobody else can act as that DID. */
export function keysKnown(
  document: DidDocumentReply,
  known: readonly { publicJwk: PublicKeyJwk }[],
): 'all' | 'some' | 'none' {
  const thumbprints = new Set(known.map(({ publicJwk }) => thumbprintOf(publicJwk)));
  const matches = registeredKeys(document).map(({ thumbprint }) => thumbprints.has(thumbprint ?? ''));
  if (!matches.includes(true)) return 'none';
  return matches.includes(false) || otherControllers(document).length > 0 ? 'some' : 'all';
}
