import type { Kysely } from 'kysely';
import { sha256 } from '@trust/sha256';
import { changedOne, insertedOnce } from './connect';
import type { GatewayComponent } from './migrate';

export interface LoginTables {
  td_login: { id: string; nonce: string; login: string; answered: 0 | 1; outcome: string | null; expires_at: number };
}

export const loginsComponent: GatewayComponent<LoginTables> = {
  name: 'logins',
  migrations: [
    (schema, types) =>
      schema
        .createTable('td_login')
        .addColumn('id', types.key(64), (column) => column.primaryKey())
        .addColumn('nonce', types.key(64), (column) => column.notNull())
        .addColumn('login', types.document, (column) => column.notNull())
        .addColumn('answered', 'integer', (column) => column.notNull())
        .addColumn('outcome', types.document)
        .addColumn('expires_at', 'bigint', (column) => column.notNull()),
    (schema) => schema.createIndex('td_login_expiry').on('td_login').column('expires_at'),
  ],
};

/** The `state` is the caller's and may come round again, so the nonce tells one login from its successor. */
export interface LoginKey {
  state: string;
  nonce: string;
}

const READ_BATCH = 500;

/** Logins in progress, which any replica may start, answer or watch. */
export class LoginStore<Login extends LoginKey, Outcome> {
  constructor(
    private readonly sql: Kysely<LoginTables>,
    private readonly now: () => Date,
  ) {}

  /** False if the state is still in use. */
  async add(login: Login, expiresAt: number): Promise<boolean> {
    const id = sha256(login.state);
    const row = {
      id,
      nonce: login.nonce,
      login: JSON.stringify(login),
      answered: 0 as const,
      outcome: null,
      expires_at: expiresAt,
    };
    if (await insertedOnce(this.sql.insertInto('td_login').values(row))) return true;
    const expired = this.sql.updateTable('td_login').where('expires_at', '<=', this.now().getTime());
    return changedOne(expired.where('id', '=', id).set(row));
  }

  async find(state: string): Promise<{ login: Login; answered: boolean } | undefined> {
    const row = await this.#live().select(['login', 'answered']).where('id', '=', sha256(state)).executeTakeFirst();
    return row && { login: JSON.parse(row.login) as Login, answered: row.answered === 1 };
  }

  /** By nonce. A login that is missing has expired; one that has no outcome yet has `null`. */
  async outcomes(logins: readonly LoginKey[]): Promise<Map<string, Outcome | null>> {
    const outcomes = new Map<string, Outcome | null>();
    for (let start = 0; start < logins.length; start += READ_BATCH) {
      const ids = logins.slice(start, start + READ_BATCH).map(({ state }) => sha256(state));
      const rows = await this.#live().select(['nonce', 'outcome']).where('id', 'in', ids).execute();
      for (const { nonce, outcome } of rows) {
        outcomes.set(nonce, outcome === null ? null : (JSON.parse(outcome) as Outcome));
      }
    }
    return outcomes;
  }

  /** Says how an answer went, and leaves the login open for another. */
  async note(login: LoginKey, outcome: Outcome): Promise<void> {
    await this.#whileOpen(login)
      .set({ outcome: JSON.stringify(outcome) })
      .execute();
  }

  /** Of any number of simultaneous callers, one is told that it closed the login. */
  close(login: LoginKey, outcome: Outcome | null, expiresAt: number): Promise<boolean> {
    const closed = { answered: 1 as const, outcome: outcome && JSON.stringify(outcome), expires_at: expiresAt };
    return changedOne(this.#whileOpen(login).set(closed));
  }

  /** Gives a closed login its outcome. Without one it ends at once, so that its state can be used again. */
  async settle(login: LoginKey, outcome?: Outcome): Promise<void> {
    const settled = outcome ? { outcome: JSON.stringify(outcome) } : { expires_at: 0 };
    await this.#update(login).set(settled).execute();
  }

  /** Deletes what has expired, and gives some of those that no wallet answered. Only one replica is given each. */
  async sweep(most: number): Promise<Login[]> {
    const now = this.now().getTime();
    const expired = this.sql.deleteFrom('td_login').where('expires_at', '<=', now);
    const found = this.sql.selectFrom('td_login').select(['id', 'login']).where('expires_at', '<=', now);
    const unanswered: Login[] = [];
    const open = found.where('answered', '=', 0).where('outcome', 'is', null);
    for (const { id, login } of await open.limit(most).execute()) {
      const { numDeletedRows } = await expired.where('id', '=', id).executeTakeFirst();
      if (numDeletedRows === 1n) unanswered.push(JSON.parse(login) as Login);
    }
    await expired.execute();
    return unanswered;
  }

  #live() {
    return this.sql.selectFrom('td_login').where('expires_at', '>', this.now().getTime());
  }

  #update({ state, nonce }: LoginKey) {
    return this.sql.updateTable('td_login').where('id', '=', sha256(state)).where('nonce', '=', nonce);
  }

  #whileOpen(login: LoginKey) {
    return this.#update(login).where('answered', '=', 0);
  }
}
