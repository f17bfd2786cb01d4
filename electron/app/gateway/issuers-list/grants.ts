import { isDeepStrictEqual } from 'node:util';
import { isDirect, type Grant, type ListedIssuer, type Permission } from '@shared/gateway/listed-issuer';
import { refuseUnknownKeys } from '../config/conform';
import { parseListedIssuer } from './issuers-list';

// FIWARE's management API names a grant in a request's query, and never in an issuer's entry.

const bare = ({ scope: _scope, scopeType: _type, ...permission }: Permission): Permission => permission;

export function withoutGrants({ did, credentials }: ListedIssuer): ListedIssuer {
  return { did, credentials: credentials.map(bare) };
}

export function parseBareIssuer(value: unknown): ListedIssuer {
  const issuer = parseListedIssuer(value);
  const scoped = issuer.credentials.flatMap((one, index) => (isDirect(one) ? [] : `credentials.${index}.scope`));
  refuseUnknownKeys(scoped, 'The issuer');
  return issuer;
}

/**
 * A client that reads an entry and writes it back sends the granted permissions too. Stored a second time as direct
 * ones, they would outlive their grant, so each is recognised once and stays with it.
 */
export function replacingDirect(stored: Permission[], written: Permission[]): Permission[] {
  const granted = stored.filter((permission) => !isDirect(permission));
  const unmatched = [...stored.filter(isDirect), ...granted];
  const direct = written.filter((permission) => {
    const index = unmatched.findIndex((candidate) => isDeepStrictEqual(bare(candidate), permission));
    return index < 0 || unmatched.splice(index, 1).every(isDirect);
  });
  return [...direct, ...granted];
}

/** By scope, and within one the untyped grant first. */
export function scopesOf({ credentials }: ListedIssuer): (Grant & { credentialCount: number })[] {
  const grants = new Map<string, Grant & { credentialCount: number }>();
  for (const { scope, scopeType } of credentials) {
    if (scope === undefined) continue;
    const key = `${scope}\n${scopeType ?? ''}`;
    grants.set(key, { scope, scopeType, credentialCount: (grants.get(key)?.credentialCount ?? 0) + 1 });
  }
  return [...grants].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, grant]) => grant);
}
