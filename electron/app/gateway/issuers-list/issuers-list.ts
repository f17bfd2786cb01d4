import { createHash } from 'node:crypto';
import type { Kysely } from 'kysely';
import { TrustdeskError } from '@shared/errors/index';
import { ListedIssuer, standingOf } from '@shared/gateway/listed-issuer';
import { DocumentStore, listedIssuersComponent, type DocumentTables } from '@store/gateway/documents';
import { parseEntry } from '../config/conform';
import { gatewayStore } from '../database';
import { selectorOf } from '../json-path';

/** An issuer as EBSI's Trusted Issuers Registry would describe it. */
export interface RegistryEntry {
  did: string;
  attributes: { hash: string; body: string; issuerType: 'Undefined' }[];
}

/** Without `ignore`, a key that is not known is refused: it may have been meant as a limit. */
export function parseListedIssuer(
  value: unknown,
  what = 'The issuer',
  ignore?: (notice: string) => void,
): ListedIssuer {
  const issuer = parseEntry(ListedIssuer, value, what, ({ did }) => `The issuer ${did}`, ignore);
  issuer.credentials.forEach(({ claims }, entry) =>
    claims.forEach(({ path }, claim) => {
      if (path !== undefined) selectorOf(path, `${what} cannot be used. credentials.${entry}.claims.${claim}.path`);
    }),
  );
  return issuer;
}

/** Entries outside their `validFor` are left out, so that a verifier that ignores it obeys it too. */
export function registryEntryOf({ did, credentials }: ListedIssuer, now: Date): RegistryEntry {
  const attributes = credentials
    .filter((permission) => standingOf(permission, now) === 'current')
    .map(({ credentialsType, validFor, claims }) => {
      const bytes = Buffer.from(JSON.stringify({ credentialsType, validFor, claims }));
      const hash = createHash('sha256').update(bytes).digest('base64');
      return { hash, body: bytes.toString('base64'), issuerType: 'Undefined' as const };
    });
  return { did, attributes };
}

const notFound = (did: string) => new TrustdeskError('LISTED_ISSUER_NOT_FOUND', `${did} is not on the issuers list.`);

/** Who may issue what. */
export class IssuersList {
  /** Told of each write that this process makes. */
  readonly onChange = new Set<() => void>();

  constructor(readonly documents: DocumentStore<ListedIssuer>) {}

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

  async replace(issuer: ListedIssuer): Promise<void> {
    if (!(await this.#changing(this.documents.replace(issuer.did, issuer)))) throw notFound(issuer.did);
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
  (sql: Kysely<DocumentTables>) => new IssuersList(new DocumentStore(sql, 'td_listed_issuer')),
);
