import { openDatabase } from '@store/database';

export const UUID = "printf('%s-0000-4000-8000-%012d', lower(hex(randomblob(4))), n)";
export const HASH = "'0x' || lower(hex(randomblob(32)))";

/** Copies a table's last row, which the product made. `changes` are SQL, in which `n` is the copy's number. */
export function multiply(file: string, table: string, count: number, changes: Record<string, string>, where = 'true') {
  const database = openDatabase(file);
  const columns = (database.pragma(`table_info(${table})`) as { name: string }[]).map(({ name }) => name);
  const { changes: added } = database
    .prepare(
      `WITH RECURSIVE copy (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copy WHERE n < ${count})
       INSERT INTO ${table} SELECT ${columns.map((name) => changes[name] ?? name).join()}
       FROM copy, (SELECT * FROM ${table} WHERE ${where} ORDER BY rowid DESC LIMIT 1)`,
    )
    .run();
  database.close();
  if (added !== count) throw new Error(`${table} has no row to copy.`);
}
