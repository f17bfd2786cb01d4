import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Kysely } from 'kysely';
import { sha256 } from '@trust/sha256';
import { changedOne, insertedOnce } from './connect';
import type { GatewayComponent } from './migrate';

export interface SingleUseTables {
  td_single_use: { id: string; sealed: string; expires_at: number };
}

export const singleUseComponent: GatewayComponent<SingleUseTables> = {
  name: 'single-use',
  migrations: [
    (schema, types) =>
      schema
        .createTable('td_single_use')
        .addColumn('id', types.key(64), (column) => column.primaryKey())
        .addColumn('sealed', types.document, (column) => column.notNull())
        .addColumn('expires_at', 'bigint', (column) => column.notNull()),
    (schema) => schema.createIndex('td_single_use_expiry').on('td_single_use').column('expires_at'),
  ],
};

type Row = SingleUseTables['td_single_use'];

const MOST_ROWS_TOGETHER = 200;
const IV_BYTES = 12;
const TAG_BYTES = 16;

const idOf = (kind: string, secret: string): string => sha256(`${kind}\n${secret}`);
const keyOf = (secret: string): Buffer => Buffer.from(hkdfSync('sha256', secret, '', 'trustdesk single-use 1', 32));

function seal(secret: string, payload: unknown): string {
  const iv = randomBytes(IV_BYTES);
  const cipher = createCipheriv('aes-256-gcm', keyOf(secret), iv);
  const body = Buffer.concat([cipher.update(JSON.stringify(payload), 'utf8'), cipher.final()]);
  return Buffer.concat([iv, cipher.getAuthTag(), body]).toString('base64');
}

function unseal(secret: string, sealed: string): unknown {
  const bytes = Buffer.from(sealed, 'base64');
  const decipher = createDecipheriv('aes-256-gcm', keyOf(secret), bytes.subarray(0, IV_BYTES));
  decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
  return JSON.parse(
    Buffer.concat([decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)), decipher.final()]).toString(),
  );
}

/**
 * Codes, nonces and tokens that work once, across replicas. A row holds only the secret's hash, and a payload that
 * is encrypted with the secret, so a copy of the database gives away neither.
 */
export class SingleUseStore {
  #gathering: { rows: Row[]; inserted: Promise<boolean> } | undefined;

  constructor(
    private readonly sql: Kysely<SingleUseTables>,
    private readonly now: () => Date,
  ) {}

  /** Makes a random secret that stands for the payload. */
  async issue(kind: string, payload: unknown, seconds: number, bytes = 32): Promise<string> {
    const secret = randomBytes(bytes).toString('base64url');
    const row = { id: idOf(kind, secret), sealed: seal(secret, payload), expires_at: this.#expiry(seconds) };
    await this.#insert([row]).execute();
    return secret;
  }

  /** The payload, without spending the secret. */
  async peek<Payload>(kind: string, secret: string): Promise<Payload | undefined> {
    const live = this.sql.selectFrom('td_single_use').where('expires_at', '>', this.now().getTime());
    const row = await live.select('sealed').where('id', '=', idOf(kind, secret)).executeTakeFirst();
    return row && (unseal(secret, row.sealed) as Payload);
  }

  /** Spends the secret. Of any number of simultaneous callers, one gets the payload. */
  async take<Payload>(kind: string, secret: string): Promise<Payload | undefined> {
    const payload = await this.peek<Payload>(kind, secret);
    if (payload === undefined) return undefined;
    const deleted = await this.sql.deleteFrom('td_single_use').where('id', '=', idOf(kind, secret)).executeTakeFirst();
    return deleted.numDeletedRows === 1n ? payload : undefined;
  }

  /** Records a value that someone else chose, such as a `jti`. False if it was seen before. */
  async claim(kind: string, value: string, seconds: number): Promise<boolean> {
    const id = idOf(kind, value);
    const row = { id, sealed: '', expires_at: this.#expiry(seconds) };
    if ((await this.#insertTogether(row)) || (await insertedOnce(this.#insert([row])))) return true;
    const expired = this.sql.updateTable('td_single_use').where('expires_at', '<=', this.now().getTime());
    return changedOne(expired.where('id', '=', id).set({ expires_at: this.#expiry(seconds) }));
  }

  async sweep(): Promise<void> {
    await this.sql.deleteFrom('td_single_use').where('expires_at', '<=', this.now().getTime()).execute();
  }

  #expiry(seconds: number): number {
    return Math.ceil(this.now().getTime() + seconds * 1000);
  }

  #insert(rows: Row[]) {
    return this.sql.insertInto('td_single_use').values(rows);
  }

  /** Rows that arrive together wait for the disk once. False if any of them was there before, and then none is stored. */
  #insertTogether(row: Row): Promise<boolean> {
    if (!this.#gathering || this.#gathering.rows.length === MOST_ROWS_TOGETHER) {
      const rows: Row[] = [];
      const inserted = nextTurn().then(() => {
        if (this.#gathering?.rows === rows) this.#gathering = undefined;
        // In one order on every replica, so that two cannot wait for each other.
        return insertedOnce(this.#insert(rows.sort((a, b) => (a.id < b.id ? -1 : 1))));
      });
      this.#gathering = { rows, inserted };
    }
    this.#gathering.rows.push(row);
    return this.#gathering.inserted;
  }
}
