const LONGEST_WHOLE = 26;

/** Both ends of a DID or hash, for lists. A review never shortens. */
export function shorten(identifier: string): string {
  if (identifier.length <= LONGEST_WHOLE) return identifier;
  return `${identifier.slice(0, identifier.startsWith('did:') ? 15 : 10)}…${identifier.slice(-6)}`;
}

export const revocationPath = (did: string): string => `${organisationPath(did)}/revoke`;

export function organisationPath(did: string): string {
  return `/organisations/${encodeURIComponent(did)}`;
}
