import { linesIn } from '@renderer/format/typed-lists';
import { TrustdeskError } from '@shared/errors/index';
import {
  addressOfList,
  ANY_ISSUER,
  OWN_LIST,
  type AcceptedCredential,
  type Scope,
  type Service,
} from '@shared/gateway/service';
import { readJson, writeJson } from '../form-text';

// Each draft carries what was stored, so that settings which the form does not show are saved as they were.

export interface CredentialDraft {
  stored?: AcceptedCredential;
  type: string;
  trust: 'chain' | 'own' | 'lists' | 'chain-and-lists' | 'anyone';
  lists: string;
  inclusion: 'whole' | 'picked' | 'none';
  claims: string;
}

export interface ScopeDraft {
  stored?: Scope;
  name: string;
  credentials: CredentialDraft[];
  dcql: string;
}

export interface ServiceDraft {
  stored?: Service;
  id: string;
  redirects: string;
  authorizationType: Service['authorizationType'];
  requirePkce: boolean;
  /** Seconds, or `INHERITED`. */
  keepFor: number;
  /** The first is the default. */
  scopes: ScopeDraft[];
}

export const INHERITED = -1;
const RENAMED = ' -> ';

export const newCredential = (): CredentialDraft => ({
  type: '',
  trust: 'chain',
  lists: '',
  inclusion: 'whole',
  claims: '',
});
export const newScope = (name = ''): ScopeDraft => ({ name, credentials: [newCredential()], dcql: '' });

function trustOf({ ebsiChain, trustedIssuersLists: lists }: AcceptedCredential): CredentialDraft['trust'] {
  const isAnyone = lists.includes(ANY_ISSUER);
  if (ebsiChain) return lists.length === 0 || isAnyone ? 'chain' : 'chain-and-lists';
  if (isAnyone) return 'anyone';
  return lists.length === 1 && lists[0] === OWN_LIST ? 'own' : 'lists';
}

function credentialDraftOf(stored: AcceptedCredential): CredentialDraft {
  const { enabled, fullInclusion, claimsToInclude } = stored.jwtInclusion;
  return {
    stored,
    type: stored.type,
    trust: trustOf(stored),
    lists: stored.trustedIssuersLists
      .filter((list) => list !== ANY_ISSUER)
      .map(addressOfList)
      .join('\n'),
    inclusion: !enabled ? 'none' : fullInclusion ? 'whole' : 'picked',
    claims: claimsToInclude
      .map(({ originalKey, newKey }) => (newKey ? originalKey + RENAMED + newKey : originalKey))
      .join('\n'),
  };
}

export function draftOf(stored?: Service): ServiceDraft {
  const scopes = Object.entries(stored?.oidcScopes ?? {})
    .sort(([a], [b]) => Number(b === stored?.defaultOidcScope) - Number(a === stored?.defaultOidcScope))
    .map(([name, scope]) => ({
      stored: scope,
      name,
      credentials: scope.credentials.map(credentialDraftOf),
      dcql: writeJson(scope.dcql),
    }));
  return {
    stored,
    id: stored?.id ?? '',
    redirects: stored?.redirectUris?.join('\n') ?? '',
    authorizationType: stored?.authorizationType ?? 'FRONTEND_V2',
    requirePkce: stored ? (stored.requirePkce ?? false) : true,
    keepFor: stored?.keepPresentationsFor ?? INHERITED,
    scopes: stored ? scopes : [newScope('default')],
  };
}

function credentialOf({ stored, type, trust, lists, inclusion, claims }: CredentialDraft) {
  const fixedLists: Partial<Record<typeof trust, string[]>> = { chain: [], own: [OWN_LIST], anyone: [ANY_ISSUER] };
  const claimsToInclude = linesIn(claims).map((line) => {
    const [originalKey, newKey] = line.split(RENAMED).map((key) => key.trim());
    return { originalKey, newKey };
  });
  const asStored = (line: string) => stored?.trustedIssuersLists.find((list) => addressOfList(list) === line) ?? line;
  return {
    ...stored,
    type: type.trim(),
    ebsiChain: trust.startsWith('chain'),
    trustedIssuersLists: fixedLists[trust] ?? linesIn(lists).map(asStored),
    jwtInclusion: { enabled: inclusion !== 'none', fullInclusion: inclusion === 'whole', claimsToInclude },
  };
}

export function serviceOf(draft: ServiceDraft): object {
  const { stored, id, redirects, authorizationType, requirePkce, keepFor, scopes } = draft;
  const entries = scopes.map(({ stored: scope, name, credentials, dcql }) => {
    const query = dcql.trim() ? readJson(dcql, `The query of the scope ${name}`) : undefined;
    return [name.trim(), { ...scope, credentials: credentials.map(credentialOf), dcql: query }] as const;
  });
  if (new Set(entries.map(([name]) => name)).size < entries.length) {
    throw new TrustdeskError('INVALID_INPUT', 'Two scopes have the same name.');
  }
  return {
    // A new service can do what strict OpenID Connect libraries and wallets expect.
    ...(stored ?? { ownIssuer: true, sameDeviceAnswer: 'json' }),
    id: id.trim(),
    defaultOidcScope: entries[0]?.[0],
    redirectUris: linesIn(redirects),
    authorizationType,
    requirePkce,
    keepPresentationsFor: keepFor === INHERITED ? undefined : keepFor,
    oidcScopes: Object.fromEntries(entries),
  };
}

/** Asks for one JWT credential of each type. */
export function queryFor({ credentials }: ScopeDraft): string {
  const queries = credentials.map(({ type }, index) => ({
    id: `credential-${index + 1}`,
    format: 'jwt_vc_json',
    meta: { type_values: [[type.trim()]] },
  }));
  return writeJson({ credentials: queries });
}
