import { Store, type Component, type Database } from './database';

export const issuanceTables: Component = {
  name: 'issuance',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE made_offer (position INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, document TEXT NOT NULL) STRICT;
      CREATE TABLE application (position INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, document TEXT NOT NULL) STRICT`,
    },
  ],
};

/** The offers that this workspace made, or what it has applied for. */
export class IssuanceDocuments<Document extends { id: string }> extends Store {
  constructor(
    database: Database,
    private readonly table: 'made_offer' | 'application',
  ) {
    super(database);
  }

  save(document: Document): void {
    const upsert = `INSERT INTO ${this.table} (id, document) VALUES (?, ?)
      ON CONFLICT (id) DO UPDATE SET document = excluded.document`;
    this.sql(upsert).run(document.id, JSON.stringify(document));
  }

  find(id: string): Document | undefined {
    return this.#select('WHERE id = ?', id)[0];
  }

  startingWith(prefix: string): Document[] {
    return this.#select('WHERE substr(id, 1, ?) = ? LIMIT 2', prefix.length, prefix);
  }

  /** Newest first. */
  page(offset: number, limit: number): { items: Document[]; total: number } {
    const total = this.column<number>(`SELECT count(*) FROM ${this.table}`).get() ?? 0;
    return { items: this.#select('ORDER BY position DESC LIMIT ? OFFSET ?', limit, offset), total };
  }

  remove(id: string): void {
    this.sql(`DELETE FROM ${this.table} WHERE id = ?`).run(id);
  }

  #select(clause: string, ...values: (string | number)[]): Document[] {
    return this.documents(`SELECT document FROM ${this.table} ${clause}`, ...values);
  }
}
