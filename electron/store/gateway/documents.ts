import { sql, type Kysely } from 'kysely';
import type { Paging } from '@shared/registry';
import { changedOne, insertedOnce, type Engine } from './connect';
import type { GatewayComponent } from './migrate';

type TableName = 'td_listed_issuer' | 'td_service';
export type DocumentTables = Record<TableName, { id: string; document: string }>;

function documentComponent(name: string, table: TableName): GatewayComponent<DocumentTables> {
  return {
    name,
    migrations: [
      (schema, types) =>
        schema
          .createTable(table)
          .addColumn('id', types.key(768), (column) => column.primaryKey())
          .addColumn('document', types.document, (column) => column.notNull()),
    ],
  };
}

export const listedIssuersComponent = documentComponent('issuers-list', 'td_listed_issuer');
export const servicesComponent = documentComponent('services', 'td_service');

// PostgreSQL refuses NUL, and MySQL ignores trailing spaces. No stored id has either.
const couldBeStored = (id: string): boolean => !/[\s\p{Cc}]/u.test(id);

const patternFor = (part: string): string => `%${part.replace(/[!%_]/g, '!$&').replace(/\p{Cc}/gu, ' ')}%`;

async function parsed<Document>(query: { execute(): Promise<{ document: string }[]> }): Promise<Document[]> {
  return (await query.execute()).map(({ document }) => JSON.parse(document) as Document);
}

/** JSON documents by id. Each is one row, so a replacement is all or nothing and keeps order and types. */
export class DocumentStore<Document> {
  constructor(
    private readonly sql: Kysely<DocumentTables>,
    private readonly table: TableName,
  ) {}

  async find(id: string): Promise<Document | undefined> {
    return couldBeStored(id) ? (await parsed<Document>(this.#inOrder().where('id', '=', id)))[0] : undefined;
  }

  all(): Promise<Document[]> {
    return parsed(this.#inOrder());
  }

  async count(): Promise<number> {
    const counted = this.sql.selectFrom(this.table).select(({ fn }) => fn.countAll<number>().as('total'));
    return (await counted.executeTakeFirstOrThrow()).total;
  }

  async ids({ offset, limit }: Paging): Promise<string[]> {
    const rows = await this.sql.selectFrom(this.table).select('id').orderBy('id').limit(limit).offset(offset).execute();
    return rows.map(({ id }) => id);
  }

  slice({ offset, limit }: Paging): Promise<Document[]> {
    return parsed(this.#inOrder().limit(limit).offset(offset));
  }

  /** False if the id is taken. */
  add(id: string, document: Document): Promise<boolean> {
    return insertedOnce(this.sql.insertInto(this.table).values({ id, document: JSON.stringify(document) }));
  }

  /** False if there is nothing to replace. */
  replace(id: string, document: Document): Promise<boolean> {
    const update = this.sql.updateTable(this.table).set({ document: JSON.stringify(document) });
    return changedOne(update.where('id', '=', id));
  }

  /** Reads and writes as one, across replicas. Gives the new document, or undefined if there is none to change. */
  change(id: string, engine: Engine, edit: (document: Document) => Document): Promise<Document | undefined> {
    return this.sql.transaction().execute(async (transaction) => {
      if (!couldBeStored(id)) return undefined;
      const query = transaction.selectFrom(this.table).select('document').where('id', '=', id);
      // SQLite has locked the whole file already.
      const row = await (engine === 'sqlite' ? query : query.forUpdate()).executeTakeFirst();
      const document = row && edit(JSON.parse(row.document) as Document);
      if (document) await new DocumentStore<Document>(transaction, this.table).replace(id, document);
      return document;
    });
  }

  /** At least those whose JSON holds this text: some engines ignore letter case. */
  containing(text: string): Promise<Document[]> {
    return parsed(this.#inOrder().where(sql<boolean>`document like ${patternFor(text)} escape '!'`));
  }

  async remove(id: string): Promise<boolean> {
    if (!couldBeStored(id)) return false;
    return (await this.sql.deleteFrom(this.table).where('id', '=', id).executeTakeFirst()).numDeletedRows === 1n;
  }

  /** Writes all of them or none. */
  async putAll(documents: ReadonlyMap<string, Document>): Promise<void> {
    await this.sql.transaction().execute(async (transaction) => {
      const store = new DocumentStore<Document>(transaction, this.table);
      for (const [id, document] of documents) {
        if (await store.replace(id, document)) continue;
        await transaction
          .insertInto(this.table)
          .values({ id, document: JSON.stringify(document) })
          .execute();
      }
    });
  }

  #inOrder() {
    return this.sql.selectFrom(this.table).select('document').orderBy('id');
  }
}
