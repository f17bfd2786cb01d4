import type { Component, Database } from '@store/database';

export const storageTables: Component = {
  name: 'sandbox',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE entry (
        collection TEXT NOT NULL,
        position   INTEGER NOT NULL, -- from 0, without gaps, so that any page is one index seek
        key        TEXT NOT NULL,
        value      TEXT NOT NULL,
        UNIQUE (collection, key),
        UNIQUE (collection, position)
      ) STRICT`,
    },
  ],
};

function prepare(database: Database) {
  const column = <Row>(sql: string) => database.prepare<unknown[], Row>(sql).pluck();
  return {
    value: column<string>('SELECT value FROM entry WHERE collection = ? AND key = ?'),
    position: column<number>('SELECT position FROM entry WHERE collection = ? AND key = ?'),
    last: column<number | null>('SELECT max(position) FROM entry WHERE collection = ?'),
    keys: column<string>('SELECT key FROM entry WHERE collection = ? AND position >= ? ORDER BY position LIMIT ?'),
    search: database.prepare<unknown[], { key: string; value: string }>(
      'SELECT key, value FROM entry WHERE collection = ? AND instr(value, ?) ORDER BY position',
    ),
    update: database.prepare('UPDATE entry SET value = ? WHERE collection = ? AND key = ?'),
    insert: database.prepare('INSERT INTO entry VALUES (?, ?, ?, ?)'),
    move: database.prepare('UPDATE entry SET position = ? WHERE collection = ? AND position = ?'),
    remove: database.prepare('DELETE FROM entry WHERE collection = ? AND key = ?'),
  };
}

/** Something that can be paged. Arrays are. */
export interface Listing<Item> {
  readonly length: number;
  slice(start: number, end: number): Item[];
}

/** A map that keeps its keys in a list, as the contracts store things. As a listing, it gives those keys. */
export class Collection<Value> implements Listing<string> {
  constructor(
    private readonly sql: ReturnType<typeof prepare>,
    private readonly name: string,
  ) {}

  get length(): number {
    return (this.sql.last.get(this.name) ?? -1) + 1;
  }

  slice(start = 0, end = Number.MAX_SAFE_INTEGER): string[] {
    return this.sql.keys.all(this.name, Math.min(start, Number.MAX_SAFE_INTEGER), end - start);
  }

  has(key: string): boolean {
    return this.sql.position.get(this.name, key) !== undefined;
  }

  get(key: string): Value | undefined {
    const text = this.sql.value.get(this.name, key);
    return text === undefined ? undefined : (JSON.parse(text) as Value);
  }

  set(key: string, value: Value): void {
    const text = JSON.stringify(value);
    if (this.sql.update.run(text, this.name, key).changes === 0) this.sql.insert.run(this.name, this.length, key, text);
  }

  /** The last entry moves into the gap. */
  delete(key: string): void {
    const position = this.sql.position.get(this.name, key);
    if (position === undefined) return;
    const last = this.length - 1;
    this.sql.remove.run(this.name, key);
    this.sql.move.run(position, this.name, last);
  }

  /** Reads the whole collection. `mentioning` spares it parsing the entries that do not hold that text. */
  entries(mentioning = ''): [key: string, value: Value][] {
    const needle = JSON.stringify(mentioning).slice(1, -1);
    return this.sql.search.all(this.name, needle).map(({ key, value }) => [key, JSON.parse(value) as Value]);
  }
}

/** The ledger's storage, through one connection. */
export class Storage {
  readonly #sql: ReturnType<typeof prepare>;
  readonly #transaction: (work: () => unknown) => unknown;

  constructor(readonly database: Database) {
    this.#sql = prepare(database);
    this.#transaction = database.transaction((work: () => unknown) => work());
  }

  collection<Value>(name: string): Collection<Value> {
    return new Collection(this.#sql, name);
  }

  /** All of the work's writes are kept, or none if it throws. Calls may nest. */
  atomically<Result>(work: () => Result): Result {
    return this.#transaction(work) as Result;
  }

  /** Runs the work and undoes its writes. */
  rehearse<Result>(work: () => Result): Result {
    this.database.exec('SAVEPOINT rehearsal');
    try {
      return work();
    } finally {
      this.database.exec('ROLLBACK TO rehearsal; RELEASE rehearsal');
    }
  }
}

/** Takes an item out of a list as the contracts do: the last one moves into the gap. False if it is not there. */
export function remove<Item>(list: Item[], item: Item): boolean {
  const index = list.indexOf(item);
  if (index < 0) return false;
  list.copyWithin(index, -1).pop();
  return true;
}
