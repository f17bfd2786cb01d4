import { sql, type Kysely } from 'kysely';
import { sha256 } from '@trust/sha256';
import { changedOne, insertedOnce } from './connect';
import type { GatewayComponent } from './migrate';

export interface OfferRow {
  id: string;
  state: 'open' | 'redeemed' | 'withdrawn';
  pin_attempts: number;
  /** The DID that took it up. */
  holder: string | null;
  /** JSON, apart from the document so that the metadata can list each kind once. */
  kinds: string;
  /** What the index holds in place of `kinds`. Null in an offer from before that index. */
  kinds_hash: string | null;
  document: string;
  created_at: number;
  expires_at: number;
}

export interface OfferTables {
  td_offer: OfferRow;
  td_issuer_presence: { id: string; document: string };
}

export const offersComponent: GatewayComponent<OfferTables> = {
  name: 'offers',
  migrations: [
    (schema, types) =>
      schema
        .createTable('td_offer')
        .addColumn('id', types.key(36), (column) => column.primaryKey())
        .addColumn('state', types.key(16), (column) => column.notNull())
        .addColumn('pin_attempts', 'integer', (column) => column.notNull())
        .addColumn('holder', types.key(768))
        .addColumn('kinds', types.document, (column) => column.notNull())
        .addColumn('document', types.document, (column) => column.notNull())
        .addColumn('created_at', 'bigint', (column) => column.notNull())
        .addColumn('expires_at', 'bigint', (column) => column.notNull()),
    (schema) => schema.createIndex('td_offer_expiry').on('td_offer').column('expires_at'),
    (schema, types) =>
      schema
        .createTable('td_issuer_presence')
        .addColumn('id', types.key(16), (column) => column.primaryKey())
        .addColumn('document', types.document, (column) => column.notNull()),
    (schema, types) => schema.alterTable('td_offer').addColumn('kinds_hash', types.key(64)),
    (schema) => schema.createIndex('td_offer_kinds').on('td_offer').columns(['kinds_hash', 'expires_at']),
  ],
};

export const MAX_PIN_ATTEMPTS = 5;

/** How far each offer has come. Its code, PIN and claims are not here: they are sealed in the single-use store. */
export class OfferStore {
  constructor(
    private readonly sql: Kysely<OfferTables>,
    private readonly now: () => number,
  ) {}

  add(offer: Omit<OfferRow, 'state' | 'pin_attempts' | 'holder' | 'kinds_hash'>): Promise<boolean> {
    const row = { ...offer, state: 'open', pin_attempts: 0, kinds_hash: sha256(offer.kinds) } as const;
    return insertedOnce(this.sql.insertInto('td_offer').values(row));
  }

  startingWith(prefix: string): Promise<OfferRow[]> {
    return this.sql.selectFrom('td_offer').selectAll().where('id', 'like', `${prefix}%`).limit(2).execute();
  }

  find(id: string): Promise<OfferRow | undefined> {
    return this.sql.selectFrom('td_offer').selectAll().where('id', '=', id).executeTakeFirst();
  }

  async page(offset: number, limit: number): Promise<{ rows: OfferRow[]; total: number }> {
    const all = this.sql.selectFrom('td_offer');
    const { total } = await all.select(({ fn }) => fn.countAll<number>().as('total')).executeTakeFirstOrThrow();
    const newestFirst = all.selectAll().orderBy('created_at', 'desc').orderBy('id');
    return { rows: await newestFirst.limit(limit).offset(offset).execute(), total };
  }

  lastingPast(time: number): Promise<OfferRow[]> {
    return this.#lastingPast(time).selectAll().execute();
  }

  /** Thousands of offers share a few lists of kinds, so this reads one offer for each list. */
  async kindsLastingPast(time: number): Promise<string[]> {
    const lasting = this.#lastingPast(time).select(['kinds', 'kinds_hash']);
    const found = await lasting.where('kinds_hash', 'is', null).distinct().execute();
    const last = lasting.orderBy('kinds_hash', 'desc').orderBy('expires_at', 'desc').limit(1);
    let row = await last.where('kinds_hash', 'is not', null).executeTakeFirst();
    while (row) {
      found.push(row);
      row = await last.where('kinds_hash', '<', row.kinds_hash).executeTakeFirst();
    }
    return [...new Set(found.map(({ kinds }) => kinds))];
  }

  /** Counted before the PIN is compared, so that guesses sent all at once get no more tries. */
  countPinAttempt(id: string): Promise<boolean> {
    const counted = this.#open(id).set({ pin_attempts: sql`pin_attempts + 1` });
    return changedOne(counted.where('pin_attempts', '<', MAX_PIN_ATTEMPTS));
  }

  /** Of any number of simultaneous callers, one succeeds. */
  redeem(id: string): Promise<boolean> {
    return changedOne(this.#open(id).set({ state: 'redeemed' }));
  }

  /** False if another DID has taken it up, or it was withdrawn meanwhile. */
  bind(id: string, holder: string): Promise<boolean> {
    const redeemed = this.#update(id).where('state', '=', 'redeemed');
    return changedOne(redeemed.where((is) => is('holder', 'is', null).or('holder', '=', holder)).set({ holder }));
  }

  async withdraw(id: string): Promise<void> {
    await this.#update(id).set({ state: 'withdrawn' }).execute();
  }

  async purge(expiredBefore: number): Promise<void> {
    await this.sql.deleteFrom('td_offer').where('expires_at', '<', expiredBefore).execute();
  }

  /** Where the issuer is served, for a console or a command in another process. */
  async announce(document: string): Promise<void> {
    if (await changedOne(this.sql.updateTable('td_issuer_presence').set({ document }))) return;
    await insertedOnce(this.sql.insertInto('td_issuer_presence').values({ id: 'issuer', document }));
  }

  async announced(): Promise<string | undefined> {
    return (await this.sql.selectFrom('td_issuer_presence').select('document').executeTakeFirst())?.document;
  }

  #lastingPast(time: number) {
    return this.sql.selectFrom('td_offer').where('expires_at', '>', time).where('state', '!=', 'withdrawn');
  }

  #update(id: string) {
    return this.sql.updateTable('td_offer').where('id', '=', id);
  }

  #open(id: string) {
    return this.#update(id).where('state', '=', 'open').where('expires_at', '>', this.now());
  }
}
