import type { AnchorKind, ListedService, ListHeader, ListSigner } from '@shared/trusted-lists';
import { atomically, type Component, type Database } from './database';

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
export interface Pin {
  /** SHA-256 of the certificate, in hex. */
  fingerprint: string;
  /** DER, in base64. Needed only for a list that does not bring its signer's certificate. */
  certificate?: string;
}

/** A list whose signature was good, and whose signer was trusted, when it was stored. */
export interface ListRecord {
  name: string;
  /** The list of lists that names its signers. */
  parent?: string;
  url?: string;
  /** Who may sign its next issue. None if it has a parent. */
  pins: Pin[];
  signer: ListSigner;
  header: ListHeader;
  /** Of what was signed. */
  digest: string;
  /** The kinds for which it lists issuers. */
  kinds: AnchorKind[];
  /** How many certificates it had in force. */
  anchors: Partial<Record<AnchorKind, number>>;
  /** Where the national lists are, and who may sign them. */
  pointers: { territory: string; url: string; signers: Pin[] }[];
  /** The addresses of its pivots and of its notices in the Official Journal. */
  notices: string[];
  storedAt: string;
}

export class TrustedListStore {
  #ownWrites = 0;
  readonly #othersWrites;

  constructor(private readonly database: Database) {
    this.#othersWrites = database.prepare<[], number>('PRAGMA data_version').pluck();
  }

  /** Changes whenever any process changes a list. */
  get edition(): string {
    return `${this.#ownWrites} ${this.#othersWrites.get()}`;
  }

  all(): ListRecord[] {
    const rows = this.database.prepare<[], string>('SELECT record FROM trusted_list ORDER BY name').pluck().all();
    return rows.map((record) => JSON.parse(record));
  }

  /** Every list, and the services with one of these subjects, as of one moment. */
  about(subjects: string[]): { lists: ListRecord[]; services: { list: string; service: ListedService }[] } {
    const select = this.database.prepare<[string], { list: string; service: string }>(
      'SELECT list, service FROM listed_service WHERE subject IN (SELECT value FROM json_each(?)) ORDER BY rowid',
    );
    return this.database.transaction(() => ({
      lists: this.all(),
      services: select.all(JSON.stringify(subjects)).map((row) => ({ ...row, service: JSON.parse(row.service) })),
    }))();
  }

  /** Under the write lock, so that what `work` read is still so when it writes. */
  exclusively<Result>(work: () => Result): Result {
    return atomically(this.database, work);
  }

  /** `services` are by the subjects under which they are found. Call it `exclusively`. */
  save(record: ListRecord, services: [subject: string, ListedService][]): void {
    const { database } = this;
    this.#ownWrites++;
    database
      .prepare(
        `INSERT INTO trusted_list VALUES (?, ?, ?)
         ON CONFLICT (name) DO UPDATE SET parent = excluded.parent, record = excluded.record`,
      )
      .run(record.name, record.parent ?? null, JSON.stringify(record));
    database.prepare('DELETE FROM listed_service WHERE list = ?').run(record.name);
    const insert = database.prepare('INSERT INTO listed_service VALUES (?, ?, ?)');
    for (const [subject, service] of services) insert.run(record.name, subject, JSON.stringify(service));
  }

  /** With the lists whose signers it names. */
  remove(name: string): void {
    this.#ownWrites++;
    this.database.prepare('DELETE FROM trusted_list WHERE name = ?').run(name);
  }
}
