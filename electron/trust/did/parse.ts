import { hasCode } from '@shared/errors/index';
import { decodeMultikey, isSameMultikey, type Multikey } from '../keys/multikey';
import { LIMITS } from '../limits';
import { says, wordsOf, type Words } from '../words';
import { isLegalEntityDid, parseEbsiDid, type EbsiDid } from './ebsi';
import { jwkOfDidJwk } from './jwk';

export type ParsedDid =
  | EbsiDid
  /** did:key and did:jwk: the DID is its own key. */
  | { kind: 'key'; key: Multikey; fragment: string }
  | { kind: 'web' | 'elsi'; id: string }
  | { kind: 'unsupported' | 'malformed'; reason: Words };

const DID_SYNTAX = /^did:([a-z0-9]+):([\w.%:=-]*[\w.%=-])$/;

/** Reads a DID without a fragment. It resolves nothing. */
export function parseDid(did: string): ParsedDid {
  if (did.length > LIMITS.didLength) {
    return { kind: 'unsupported', reason: says`It is longer than ${{ limit: LIMITS.didLength }} characters.` };
  }
  if (isLegalEntityDid(did)) return { kind: 'legal-entity' };
  const [, method, id = ''] = DID_SYNTAX.exec(did) ?? [];
  try {
    switch (method) {
      case undefined:
        return { kind: 'malformed', reason: 'A DID has the form did:method:identifier.' };
      case 'ebsi':
        return parseEbsiDid(did) ?? { kind: 'malformed', reason: 'A did:ebsi is "z" and 17 or 33 bytes in base58.' };
      case 'key':
        return { kind: 'key', key: decodeMultikey(id), fragment: id };
      case 'jwk':
        return { kind: 'key', key: { jwk: jwkOfDidJwk(did) }, fragment: '0' };
      case 'web':
      case 'elsi':
        return { kind: method, id };
      default:
        return { kind: 'unsupported', reason: says`The method ${{ name: `did:${method}` }} is not supported.` };
    }
  } catch (error) {
    return { kind: hasCode(error, 'DID_METHOD_UNSUPPORTED') ? 'unsupported' : 'malformed', reason: wordsOf(error) };
  }
}

/** Whether two identifiers name one party: one DID with and without a key's fragment, or one key as two DIDs. */
export function isSameParty(one: string, other: string): boolean {
  if (one === other) return true;
  if (!one.startsWith('did:') || !other.startsWith('did:')) return false;
  const [a, b] = [splitDidUrl(one), splitDidUrl(other)];
  if (a.did === b.did && (a.fragment === '' || b.fragment === '')) return true;
  const [first, second] = [parseDid(a.did), parseDid(b.did)];
  return first.kind === 'key' && second.kind === 'key' && isSameMultikey(first.key, second.key);
}

/** Splits `did#fragment`. Either half may be empty. */
export function splitDidUrl(url: string): { did: string; fragment: string } {
  const hash = url.indexOf('#');
  return hash < 0 ? { did: url, fragment: '' } : { did: url.slice(0, hash), fragment: url.slice(hash + 1) };
}
