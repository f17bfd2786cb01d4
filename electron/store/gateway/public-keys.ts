import type { Kysely } from 'kysely';
import { insertedOnce } from './connect';
import type { GatewayComponent } from './migrate';

export interface PublicKeyTables {
  td_public_key: { id: string; purpose: string; jwk: string; expires_at: number };
}

export const publicKeysComponent: GatewayComponent<PublicKeyTables> = {
  name: 'public-keys',
  migrations: [
    (schema, types) =>
      schema
        .createTable('td_public_key')
        .addColumn('id', types.key(64), (column) => column.primaryKey())
        .addColumn('purpose', types.key(64), (column) => column.notNull())
        .addColumn('jwk', types.document, (column) => column.notNull())
        .addColumn('expires_at', 'bigint', (column) => column.notNull()),
  ],
};

/** The public halves of the keys that replicas made, for as long as a token signed by one may be in use. */
export class PublicKeyStore {
  constructor(private readonly sql: Kysely<PublicKeyTables>) {}

  async publish(id: string, purpose: string, jwk: object, now: number, until: number): Promise<void> {
    await this.sql.deleteFrom('td_public_key').where('expires_at', '<=', now).execute();
    const row = { id, purpose, jwk: JSON.stringify(jwk), expires_at: until };
    if (await insertedOnce(this.sql.insertInto('td_public_key').values(row))) return;
    await this.sql.updateTable('td_public_key').set({ expires_at: until }).where('id', '=', id).execute();
  }

  async live<Jwk>(purpose: string, now: number): Promise<Jwk[]> {
    const rows = await this.sql
      .selectFrom('td_public_key')
      .select('jwk')
      .where('purpose', '=', purpose)
      .where('expires_at', '>', now)
      .orderBy('expires_at', 'desc')
      .execute();
    return rows.map(({ jwk }) => JSON.parse(jwk) as Jwk);
  }
}
