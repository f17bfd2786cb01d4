import { isDeepStrictEqual } from 'node:util';
import { TrustdeskError } from '@shared/errors/index';
import {
  describeGrant,
  isDirect,
  isGrantedBy,
  ListedIssuer,
  MAX_PERMISSIONS,
  validityOf,
  type Grant,
  type Permission,
} from '@shared/gateway/listed-issuer';
import type { Engine } from '@store/gateway/connect';
import { DocumentStore, listedIssuersComponent } from '@store/gateway/documents';
import { pathInName } from '@trust/policy/claim-limits';
import { sha256 } from '@trust/sha256';
import { parseEntry } from '../config/conform';
import { gatewayStore } from '../database';
import { selectorOf } from '../json-path';

export function parseListedIssuer(value: unknown, what = 'The issuer'): ListedIssuer {
  const issuer = parseEntry(ListedIssuer, value, what);
  issuer.credentials.forEach(({ claims }, entry) =>
    claims.forEach(({ name = '', path }, claim) => {
      const field = `${what} cannot be used. credentials.${entry}.claims.${claim}.${path ? 'path' : 'name'}`;
      const meant = path ?? pathInName(name);
      if (meant !== undefined) selectorOf(meant, field);
    }),
  );
  return issuer;
}

/**
 * An issuer as EBSI's Trusted Issuers Registry would describe it. Entries outside their `validFor` are left out, so
 * that a verifier that ignores it obeys it too.
 */
export function registryEntryOf({ did, credentials }: ListedIssuer, now: Date, hashAs: 'base64' | 'hex' = 'base64') {
  const attributes = credentials
    .filter((permission) => validityOf(permission, now) === 'current')
    .map(({ credentialsType, validFor, claims }) => {
      const bytes = Buffer.from(JSON.stringify({ credentialsType, validFor, claims }));
      return { hash: sha256(bytes, hashAs), body: bytes.toString('base64'), issuerType: 'Undefined' as const };
    });
  return { did, attributes };
}

const notFound = (did: string) => new TrustdeskError('LISTED_ISSUER_NOT_FOUND', `${did} is not on the issuers list.`);

/** Who may issue what. */
export class IssuersList {
  /** Told of each write that this process makes. */
  readonly onChange = new Set<() => void>();

  constructor(
    readonly documents: DocumentStore<ListedIssuer>,
    private readonly engine: Engine,
  ) {}

  async require(did: string): Promise<ListedIssuer> {
    const issuer = await this.documents.find(did);
    if (!issuer) throw notFound(did);
    return issuer;
  }

  async add(issuer: ListedIssuer): Promise<void> {
    if (!(await this.#changing(this.documents.add(issuer.did, issuer)))) {
      throw new TrustdeskError('LISTED_ISSUER_EXISTS', `${issuer.did} is on the issuers list already.`);
    }
  }

  /** Replaces the permissions that are managed directly. Only its grant changes one that was granted. */
  replace({ did, credentials }: ListedIssuer): Promise<ListedIssuer> {
    return this.edit(did, (stored) => {
      const isStale = (given: Permission) => !stored.some((permission) => isDeepStrictEqual(permission, given));
      const stale = credentials.find((given) => !isDirect(given) && isStale(given));
      if (stale) {
        throw new TrustdeskError('INVALID_INPUT', `The scope ${describeGrant(stale)} does not grant that to ${did}.`, {
          remedy: 'Leave out the permissions that have a scope. They are kept as they are.',
        });
      }
      return [...credentials.filter(isDirect), ...stored.filter((permission) => !isDirect(permission))];
    });
  }

  /** Sets what one grant allows, and lists the issuer if it is new. */
  async grant({ did, credentials }: ListedIssuer, grant: Grant): Promise<ListedIssuer> {
    const granted = { did, credentials: credentials.map((permission) => ({ ...permission, ...grant })) };
    if (!(await this.documents.find(did)) && (await this.#changing(this.documents.add(did, granted)))) return granted;
    return this.edit(did, (stored) => [...stored.filter((one) => !isGrantedBy(one, grant)), ...granted.credentials]);
  }

  async holdersOf(grant: Grant): Promise<string[]> {
    const candidates = await this.documents.containing(`"scope":${JSON.stringify(grant.scope)}`);
    return candidates
      .filter(({ credentials }) => credentials.some((one) => isGrantedBy(one, grant)))
      .map(({ did }) => did);
  }

  /** No other write, on any replica, falls between reading the permissions and storing the new ones. */
  async edit(did: string, change: (stored: Permission[]) => Permission[]): Promise<ListedIssuer> {
    const editing = this.documents.change(did, this.engine, (stored) => {
      const credentials = change(stored.credentials);
      if (credentials.length <= MAX_PERMISSIONS) return { did, credentials };
      throw new TrustdeskError('LIMIT_EXCEEDED', `An issuer can have up to ${MAX_PERMISSIONS} permissions.`);
    });
    const issuer = await this.#changing(editing);
    if (!issuer) throw notFound(did);
    return issuer;
  }

  async remove(did: string): Promise<void> {
    if (!(await this.#changing(this.documents.remove(did)))) throw notFound(did);
  }

  putAll(issuers: readonly ListedIssuer[]): Promise<void> {
    return this.#changing(this.documents.putAll(new Map(issuers.map((issuer) => [issuer.did, issuer]))));
  }

  #changing<Result>(write: Promise<Result>): Promise<Result> {
    return write.finally(() => this.onChange.forEach((listener) => listener()));
  }
}

export const issuersList = gatewayStore(
  listedIssuersComponent,
  (sql, _context, engine) => new IssuersList(new DocumentStore(sql, 'td_listed_issuer'), engine),
);
