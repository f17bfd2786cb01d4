import { parseDid } from '@trust/did/parse';

/** Why a text is not a DID, in a sentence. A method that Trustdesk cannot resolve is still a DID. */
export function didFault(did: string): string | undefined {
  if (did.includes('#')) return 'That is the id of a key. The DID is the part before the "#".';
  const parsed = parseDid(did);
  return parsed.kind === 'malformed' ? `That DID is malformed or cut off. ${parsed.reason}` : undefined;
}
