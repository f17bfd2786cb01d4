import { parseDid } from './parse';

/** Why a text is not a DID, in a sentence. A method that Trustdesk cannot resolve is still a DID. */
export function didFault(did: string): string | undefined {
  if (did.includes('#')) return 'That is the id of a key. The DID is the part before the "#".';
  const parsed = parseDid(did);
  return parsed.kind === 'malformed' ? `That DID is malformed or cut off. ${parsed.reason}` : undefined;
}

/** Why no credential's issuer could ever be this. What is cut from a did:key garbles its type of key too. */
export function issuerFault(issuer: string): string | undefined {
  if (!issuer.startsWith('did:')) return undefined;
  const isUnreadableKey = /^did:(key|jwk):/.test(issuer) && parseDid(issuer).kind !== 'key';
  return didFault(issuer) ?? (isUnreadableKey ? 'That DID is cut off, or its key is of an unknown type.' : undefined);
}
