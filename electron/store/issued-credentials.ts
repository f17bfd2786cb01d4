import type { CredentialState } from '@shared/credentials';
import { Store } from './database';

export interface NewCredential {
  id: string;
  batch: string;
  issuer: string;
  subject: string;
  subjectName: string | null;
  /** Joined with spaces. */
  types: string;
  attributeId: string;
  issuedAt: string;
  expiresAt: string | null;
  suspendable: 0 | 1;
  searchText: string;
  token: string;
}

export interface StoredCredential extends Omit<NewCredential, 'searchText'> {
  sequence: number;
  state: CredentialState;
  listId: string | null;
  position: number | null;
  changedAt: string | null;
  reason: string | null;
  published: 0 | 1;
}

export interface CredentialFilter {
  /** Decides what has expired. */
  now: string;
  issuer?: string;
  subject?: string;
  batch?: string;
  /** The proxy that its status entries name. */
  proxyId?: string;
  state?: CredentialState | 'expired' | 'in-force';
  attributeIds?: readonly string[];
  /** Lower case. Each must be found. */
  words?: readonly string[];
  /** By DID, in lower case. The words may be found in these too. */
  issuerNames?: Record<string, string>;
  after?: number;
}

const FROM = `FROM issued_credential c
  LEFT JOIN status_slot s ON s.credential_id = c.id
  LEFT JOIN status_list l ON l.id = s.list_id`;

const SELECT = `SELECT c.sequence, c.id, c.batch, c.issuer, c.subject, c.subject_name AS subjectName, c.types,
  c.attribute_id AS attributeId, c.issued_at AS issuedAt, c.expires_at AS expiresAt, c.suspendable, c.token,
  coalesce(s.state, 'active') AS state, s.list_id AS listId, s.position, s.changed_at AS changedAt, s.reason,
  coalesce(s.revision <= l.published_revision, 1) AS published ${FROM}`;

const IN_DATE = '(c.expires_at IS NULL OR c.expires_at >= @now)';
const STATES = {
  active: `coalesce(s.state, 'active') = 'active' AND ${IN_DATE}`,
  'in-force': `s.state IS NOT 'revoked' AND ${IN_DATE}`,
  suspended: "s.state = 'suspended'",
  revoked: "s.state = 'revoked'",
  expired: `NOT ${IN_DATE}`,
};

const monthOf = (time: string): string =>
  `coalesce(${time} || substr(' jan  feb  mar  apr  may  jun  jul  aug  sept oct  nov  dec ', substr(${time}, 6, 2) * 5 - 4, 5), 'never')`;

/** All that a row of the register shows, besides a verdict, which only verifying gives. */
const SHOWN = `concat_ws(' ', c.search_text, (SELECT n.value FROM json_each(@issuerNames) n WHERE n.key = c.issuer),
  iif(coalesce(s.state, 'active') = 'active', iif(${IN_DATE}, 'active', 'expired'), s.state),
  ${monthOf('c.issued_at')}, ${monthOf('c.expires_at')})`;

function where(wanted: CredentialFilter): [sql: string, parameters: object] {
  const { attributeIds, words, issuerNames = {}, ...filter } = wanted;
  const conditions = [
    filter.issuer && 'c.issuer = @issuer',
    filter.subject && 'c.subject = @subject',
    filter.batch && 'c.batch = @batch',
    filter.proxyId && 'l.proxy_id = @proxyId',
    filter.after && 'c.sequence > @after',
    filter.state && STATES[filter.state],
    attributeIds && 'c.attribute_id IN (SELECT value FROM json_each(@attributeIds))',
    words?.length && `NOT EXISTS (SELECT 1 FROM json_each(@words) w WHERE instr(${SHOWN}, w.value) = 0)`,
  ].filter(Boolean);
  const lists = { attributeIds: JSON.stringify(attributeIds ?? []), words: JSON.stringify(words ?? []) };
  return [
    `WHERE ${conditions.join(' AND ') || 'true'}`,
    { ...filter, ...lists, issuerNames: JSON.stringify(issuerNames) },
  ];
}

export class IssuedCredentialStore extends Store {
  find(id: string): StoredCredential | undefined {
    return this.sql<StoredCredential>(`${SELECT} WHERE c.id = ?`).get(id);
  }

  /** At most two, which is enough to tell whether the start is ambiguous. */
  startingWith(start: string): StoredCredential[] {
    return this.sql<StoredCredential>(`${SELECT} WHERE c.id >= ? AND c.id < ? LIMIT 2`).all(start, `${start}~`);
  }

  /** A credential that is there already keeps the token that it has. */
  add(credentials: readonly NewCredential[]): void {
    const insert = this.sql(
      `INSERT INTO issued_credential VALUES (NULL, @id, @batch, @issuer, @subject, @subjectName, @types, @attributeId,
         @issuedAt, @expiresAt, @suspendable, @searchText, @token) ON CONFLICT DO NOTHING`,
    );
    this.atomically(() => credentials.forEach((credential) => insert.run(credential)));
  }

  replaceTokens(credentials: readonly Pick<NewCredential, 'id' | 'token'>[]): void {
    const update = this.sql('UPDATE issued_credential SET token = @token WHERE id = @id');
    this.atomically(() => credentials.forEach((credential) => update.run(credential)));
  }

  count(filter: CredentialFilter): number {
    const [sql, parameters] = where(filter);
    return this.column<number>(`SELECT count(*) ${FROM} ${sql}`).get(parameters) ?? 0;
  }

  page(filter: CredentialFilter, order: 'ASC' | 'DESC', limit: number, offset = 0): StoredCredential[] {
    const [sql, parameters] = where(filter);
    const page = this.sql<StoredCredential>(
      `${SELECT} ${sql} ORDER BY c.sequence ${order} LIMIT @limit OFFSET @offset`,
    );
    return page.all({ ...parameters, limit, offset });
  }

  /** How many of these holders have a credential of these types from the issuer that is still in force. */
  countHolders(issuer: string, types: string, subjects: readonly string[], now: string): number {
    const count = this.column<number>(
      `SELECT count(DISTINCT c.subject) ${FROM} WHERE c.subject IN (SELECT value FROM json_each(@subjects))
       AND c.issuer = @issuer AND c.types = @types AND ${STATES['in-force']}`,
    );
    return count.get({ issuer, types, now, subjects: JSON.stringify(subjects) }) ?? 0;
  }

  attributeIds(): string[] {
    return this.column<string>('SELECT DISTINCT attribute_id FROM issued_credential').all();
  }
}
