import type { Kysely } from 'kysely';
import { insertedOnce } from './connect';
import type { GatewayComponent } from './migrate';

export interface HostedList {
  id: string;
  /** In milliseconds. */
  signedAt: number;
  revision: number;
  revocation: string;
  suspension: string;
}

export interface HostedListTables {
  td_status_list: Omit<HostedList, 'signedAt'> & { signed_at: number };
}

export const hostedListComponent: GatewayComponent<HostedListTables> = {
  name: 'status-lists',
  migrations: [
    (schema, types) =>
      schema
        .createTable('td_status_list')
        .addColumn('id', types.key(16), (column) => column.primaryKey())
        .addColumn('signed_at', 'bigint', (column) => column.notNull())
        .addColumn('revision', 'bigint', (column) => column.notNull())
        .addColumn('revocation', types.document, (column) => column.notNull())
        .addColumn('suspension', types.document, (column) => column.notNull()),
  ],
};

/** The signed status lists that every replica serves. */
export class HostedListStore {
  constructor(private readonly sql: Kysely<HostedListTables>) {}

  /** Only a later signature replaces a list. The time decides first, since a restored workspace counts from an old revision. */
  async save({ signedAt, ...list }: HostedList): Promise<void> {
    const row = { ...list, signed_at: signedAt };
    if (await insertedOnce(this.sql.insertInto('td_status_list').values(row))) return;
    const held = this.sql.updateTable('td_status_list').where('id', '=', list.id);
    const older = held.where((is) =>
      is('signed_at', '<', signedAt).or(is('signed_at', '=', signedAt).and('revision', '<', list.revision)),
    );
    await older.set(row).execute();
  }

  async token(id: string, purpose: 'revocation' | 'suspension'): Promise<string | undefined> {
    const list = this.sql.selectFrom('td_status_list').where('id', '=', id);
    return (await list.select(purpose).executeTakeFirst())?.[purpose];
  }
}
