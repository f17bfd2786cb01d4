import type { AnchorKind, ListedService, ListHeader, StoredList } from '@shared/trusted-lists';
import { Store, type Component } from './database';

export const trustedListTables: Component = {
  name: 'trusted-lists',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE trusted_list (
        name   TEXT PRIMARY KEY COLLATE NOCASE,
        parent TEXT COLLATE NOCASE REFERENCES trusted_list (name) ON DELETE CASCADE,
        record TEXT NOT NULL -- JSON
      ) STRICT;
      CREATE TABLE listed_service (
        list    TEXT NOT NULL COLLATE NOCASE REFERENCES trusted_list (name) ON DELETE CASCADE,
        subject TEXT NOT NULL, -- of its certificate, in the form in which names are compared
        service TEXT NOT NULL  -- JSON
      ) STRICT;
      CREATE INDEX listed_service_by_subject ON listed_service (subject);
      CREATE INDEX listed_service_by_list ON listed_service (list)`,
    },
  ],
};

/** Someone who may sign a list. */
export interface SignerPin {
  /** SHA-256 of the certificate, in hex. */
  fingerprint: string;
  /** DER, in base64. Needed only for a list that does not bring its signer's certificate. */
  certificate?: string;
}

/** A list whose signature was good, and whose signer was trusted, when it was stored. */
export interface ListRecord extends Pick<StoredList, 'name' | 'parent' | 'url' | 'signer' | 'storedAt'> {
  /** Who may sign its next issue. None if it has a parent. */
  pins: SignerPin[];
  header: ListHeader;
  /** Of what was signed. */
  digest: string;
  /** The kinds for which it lists issuers. */
  kinds: AnchorKind[];
  /** How many certificates it had in force. */
  anchors: Partial<Record<AnchorKind, number>>;
  /** Where the national lists are, and who may sign them. */
  pointers: { territory: string; url: string; signers: SignerPin[] }[];
  /** The addresses of its pivots and of its notices in the Official Journal. */
  notices: string[];
}

export class TrustedListStore extends Store {
  #ownWrites = 0;

  /** Changes whenever any process changes a list. */
  get edition(): string {
    return `${this.#ownWrites} ${this.column('PRAGMA data_version').get()}`;
  }

  all(): ListRecord[] {
    return this.documents('SELECT record FROM trusted_list ORDER BY name');
  }

  /** Every list, and the services with one of these subjects, as of one moment. */
  about(subjects: string[]): { lists: ListRecord[]; services: { list: string; service: ListedService }[] } {
    const select = this.sql<{ list: string; service: string }>(
      'SELECT list, service FROM listed_service WHERE subject IN (SELECT value FROM json_each(?)) ORDER BY rowid',
    );
    return this.database.transaction(() => ({
      lists: this.all(),
      services: select.all(JSON.stringify(subjects)).map((row) => ({ ...row, service: JSON.parse(row.service) })),
    }))();
  }

  /** `services` are by the subjects under which they are found. Call it `atomically`. */
  save(record: ListRecord, services: [subject: string, ListedService][]): void {
    this.#ownWrites++;
    this.sql(
      `INSERT INTO trusted_list VALUES (?, ?, ?)
         ON CONFLICT (name) DO UPDATE SET parent = excluded.parent, record = excluded.record`,
    ).run(record.name, record.parent ?? null, JSON.stringify(record));
    this.sql('DELETE FROM listed_service WHERE list = ?').run(record.name);
    const insert = this.sql('INSERT INTO listed_service VALUES (?, ?, ?)');
    for (const [subject, service] of services) insert.run(record.name, subject, JSON.stringify(service));
  }

  /** With the lists whose signers it names. */
  remove(name: string): void {
    this.#ownWrites++;
    this.sql('DELETE FROM trusted_list WHERE name = ?').run(name);
  }
}
