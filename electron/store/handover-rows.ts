import { TrustdeskError } from '@shared/errors/index';
import { credentialTables } from './credential-tables';
import { migrate, Store, type Database } from './database';
import { invitationTables } from './invitation-store';

export type Row = Record<string, string | number | null>;

/** Which rows are one organisation's, and the column that only numbers them here. Parents come first. */
const TABLES = {
  status_list: { where: 'issuer = ? ORDER BY rowid', counter: '' },
  status_slot: { where: 'list_id IN (SELECT id FROM status_list WHERE issuer = ?)', counter: '' },
  issued_credential: { where: 'issuer = ? ORDER BY sequence', counter: 'sequence' },
  invitation: { where: 'inviter = ? ORDER BY position', counter: 'position' },
};

/** The status lists, the register and the invitations of one organisation, on their way to its next workspace. */
export class HandoverRows extends Store {
  constructor(database: Database) {
    super(migrate(migrate(database, credentialTables), invitationTables));
  }

  read(did: string): Record<string, Row[]> {
    const rowsOf = (table: string, where: string): Row[] =>
      this.sql<Row>(`SELECT * FROM ${table} WHERE ${where}`).all(did);
    return this.database.transaction(() =>
      Object.fromEntries(Object.entries(TABLES).map(([table, { where }]) => [table, rowsOf(table, where)])),
    )();
  }

  /** What is here already stays. The lists count as restored: the other workspace may have gone on using them. */
  add(rows: Record<string, Row[]>): void {
    this.atomically(() => {
      for (const [table, { counter }] of Object.entries(TABLES)) {
        const marks: Row = table === 'status_list' ? { restored: 1, closed: 1 } : {};
        const given = (rows[table] ?? []).map((row) => ({ ...row, ...marks }));
        const columns = Object.keys(given[0] ?? {}).filter((column) => column !== counter);
        if (columns.length > 0) this.#insert(table, columns, given);
      }
    });
  }

  #insert(table: string, columns: string[], rows: Row[]): void {
    const known = this.column<string>('SELECT name FROM pragma_table_info(?)').all(table);
    if (!columns.every((column) => known.includes(column)))
      throw new TrustdeskError('KEY_FORMAT_TOO_NEW', 'The handover file comes from a newer Trustdesk.');
    const insert = this.sql(
      `INSERT INTO ${table} (${columns.join()}) VALUES (${columns.map(() => '?').join()}) ON CONFLICT DO NOTHING`,
    );
    for (const row of rows) insert.run(columns.map((column) => row[column]));
  }
}
