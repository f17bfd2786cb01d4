import type { HolderBinding } from '@shared/policy';
import { isSameParty, splitDidUrl } from '../did/parse';
import type { Credential } from '../formats/credential';
import type { Presenter } from '../formats/opened';
import { textOf, valueAt } from '../json';
import { canonicalJwk } from '../keys/jwk';
import type { JsonObject, PublicJwk } from '../records';
import { shown } from './findings';

/** `cnf` has other forms, such as a thumbprint or a certificate. */
export function isKnownConfirmation({ jwk, kid }: JsonObject): boolean {
  return jwk !== undefined || (typeof kid === 'string' && kid.startsWith('did:'));
}

/** Whether `cnf` names the key that signed the presentation, or a key of its signer. */
export function confirms({ jwk, kid }: JsonObject, { did, key }: Presenter): boolean {
  if (jwk === undefined) return did !== undefined && isSameParty(splitDidUrl(textOf(kid) ?? '').did, did);
  try {
    return key !== undefined && canonicalJwk(jwk as PublicJwk) === canonicalJwk(key);
  } catch {
    return false;
  }
}

/** Why a credential is not the presenter's, as the end of a sentence about it. Undefined if it is. */
export function explainUnbound(
  credential: Credential,
  binding: HolderBinding,
  presenter: Presenter,
): string | undefined {
  const { holders, subjects, confirmation } = credential;
  const { did } = presenter;
  const isPresenter = (party: unknown) => did !== undefined && typeof party === 'string' && isSameParty(party, did);
  if (confirmation && !confirms(confirmation, presenter)) return 'is bound to a key that did not sign the presentation';
  if (binding.by === 'none') return undefined;
  if (binding.by === 'claim') {
    const isNamed = subjects.some((subject) => isPresenter(valueAt(subject, binding.claim)));
    return isNamed ? undefined : `does not name the presenter in its claim ${shown(binding.claim)}`;
  }
  if (holders.length === 0) return confirmation ? undefined : 'names no subject, so nothing ties it to the presenter';
  return holders.some(isPresenter) ? undefined : `was issued to ${shown(holders[0])}, who did not present it`;
}
