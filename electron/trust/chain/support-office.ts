import { perObject } from '../cache';
import { keysOf } from '../did/document';
import { isLegalEntityDid } from '../did/ebsi';
import type { Evidence } from '../evidence';
import { LIMITS } from '../limits';
import type { DidDocument } from '../records';
import { TIR_ADMIN_POLICIES } from '../vocabulary';

const addressesOf = perObject(async (document: DidDocument): Promise<string[]> => {
  const { addressOf } = await import('../keys/address');
  return keysOf(document)
    .flatMap(({ method: { publicKeyJwk: jwk } }) => (jwk?.crv === 'secp256k1' ? [jwk] : []))
    .filter(({ x, y }) => typeof x === 'string' && typeof y === 'string')
    .slice(0, LIMITS.keysTried)
    .map(addressOf);
});

/** The Support Office is known by a secp256k1 key whose address holds an admin policy of the issuers registry. */
export async function isSupportOffice(
  evidence: Pick<Evidence, 'didDocument' | 'policies'>,
  did: string,
): Promise<boolean | { unavailable: string }> {
  if (!isLegalEntityDid(did)) return false;
  const document = await evidence.didDocument(did);
  if (document.state !== 'found') return document.state === 'absent' ? false : { unavailable: document.reason };
  let result: false | { unavailable: string } = false;
  for (const address of await addressesOf(document.value)) {
    const held = await evidence.policies(address);
    if (held.state === 'found' && held.value.some((name) => TIR_ADMIN_POLICIES.includes(name))) return true;
    if (held.state === 'unavailable') result = { unavailable: held.reason };
  }
  return result;
}
