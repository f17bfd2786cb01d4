import { documentKeys } from '@app/signing/identities/document-keys';
import { minedIntents } from '@app/signing/jobs/earlier-jobs';
import type { Context } from '@app/workspace/context';
import type { PublicKeyJwk } from '@shared/identity';
import { createEbsiDid } from '@trust/did/ebsi';
import { stringsOf } from '@trust/json';
import { thumbprintOf } from '@trust/keys/jwk';
import type { DidDocument } from '@trust/records';
import { sha256Bytes } from '@trust/sha256';
import type { Subject } from './subject';

/**
 * Where a key never loses the control that a document gave it, each control key has a DID of its own, and those are
 * the controllers. A successor replaces the `granted` one, into which the former holder may have put other keys.
 */
export function keyDidOf(did: string, keyId: string, kind: 'own' | 'granted' = 'own'): string {
  return createEbsiDid(sha256Bytes(`${kind} ${did}#${keyId}`).subarray(0, 16));
}

export function keyDidsOf(document: DidDocument): string[] {
  const possible = documentKeys(document).map(({ id }) => keyDidOf(document.id, id));
  return stringsOf(document.controller).filter((controller) => possible.includes(controller));
}

export function otherControllers(document: DidDocument): string[] {
  return stringsOf(document.controller).filter((controller) => controller !== document.id);
}

export const isRegisteredHere = (context: Context, did: string): boolean =>
  minedIntents(context, did).some(({ kind }) => kind === 'registerDid');

/**
 * The other controllers, less those that stand for a key. Anyone can register a key's DID with keys of their own, which
 * its document need not show, so its name is enough only if it goes with an ending key.
 */
export function foreignControllers(context: Context, subject: Subject, endingKeyIds: readonly string[] = []): string[] {
  const accountedFor = documentKeys(subject.document).flatMap(({ id }) => {
    const did = keyDidOf(subject.did, id);
    return endingKeyIds.includes(id) || isRegisteredHere(context, did) ? did : [];
  });
  return otherControllers(subject.document).filter((controller) => !accountedFor.includes(controller));
}

/** How much of a DID's document is accounted for by some known keys. With `all`, nobody else can act as that DID. */
export function keysKnown(
  document: DidDocument,
  known: readonly { publicJwk: PublicKeyJwk }[],
): 'all' | 'some' | 'none' {
  const thumbprints = new Set(known.map(({ publicJwk }) => thumbprintOf(publicJwk)));
  const matches = documentKeys(document).map(({ thumbprint }) => thumbprints.has(thumbprint ?? ''));
  if (!matches.includes(true)) return 'none';
  return matches.includes(false) || otherControllers(document).length > 0 ? 'some' : 'all';
}
