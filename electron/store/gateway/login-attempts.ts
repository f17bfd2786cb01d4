import type { Kysely } from 'kysely';
import type { KeptPresentation, LoginAttempt } from '@shared/gateway/login-attempt';
import type { Page, Paging } from '@shared/registry';
import type { GatewayComponent } from './migrate';

export interface AttemptTables {
  td_login_attempt: {
    id: string;
    at: number;
    refused: 0 | 1;
    attempt: string;
    presentation: string | null;
    kept_until: number | null;
  };
}

export const attemptsComponent: GatewayComponent<AttemptTables> = {
  name: 'login-attempts',
  migrations: [
    (schema, types) =>
      schema
        .createTable('td_login_attempt')
        .addColumn('id', types.key(36), (column) => column.primaryKey())
        .addColumn('at', 'bigint', (column) => column.notNull())
        .addColumn('refused', 'integer', (column) => column.notNull())
        .addColumn('attempt', types.document, (column) => column.notNull())
        .addColumn('presentation', types.document)
        .addColumn('kept_until', 'bigint'),
    (schema) => schema.createIndex('td_login_attempt_time').on('td_login_attempt').columns(['refused', 'at']),
  ],
};

export interface AttemptRecord {
  attempt: LoginAttempt;
  kept?: { presentation: KeptPresentation; until: number };
}

export interface Retention {
  since: number;
  /** Of each kind, so that a flood of refusals does not push out the logins, nor the reverse. */
  attempts: number;
  presentations: number;
}

export class AttemptStore {
  constructor(private readonly sql: Kysely<AttemptTables>) {}

  async add(records: readonly AttemptRecord[]): Promise<void> {
    const rows = records.map(({ attempt, kept }) => ({
      id: attempt.id,
      at: Date.parse(attempt.at),
      refused: attempt.verdict === 'valid' ? (0 as const) : (1 as const),
      attempt: JSON.stringify(attempt),
      presentation: kept ? JSON.stringify(kept.presentation) : null,
      kept_until: kept?.until ?? null,
    }));
    // A presentation may be as large as a request, and MySQL limits the size of a statement.
    const batches = [
      rows.filter((row) => !row.presentation),
      ...rows.filter((row) => row.presentation).map((row) => [row]),
    ];
    for (const batch of batches)
      if (batch.length > 0) await this.sql.insertInto('td_login_attempt').values(batch).execute();
  }

  async page({ refusedOnly, offset, limit }: Paging & { refusedOnly: boolean }): Promise<Page<LoginAttempt>> {
    const chosen = this.sql.selectFrom('td_login_attempt').where('refused', '>=', refusedOnly ? 1 : 0);
    const { total } = await chosen.select(({ fn }) => fn.countAll<number>().as('total')).executeTakeFirstOrThrow();
    const rows = await chosen
      .select(['attempt', 'kept_until'])
      .orderBy('at', 'desc')
      .orderBy('id')
      .limit(limit)
      .offset(offset)
      .execute();
    const items = rows.map(({ attempt, kept_until }) => ({
      ...(JSON.parse(attempt) as LoginAttempt),
      ...(kept_until !== null && { keptUntil: new Date(kept_until).toISOString() }),
    }));
    return { total, items };
  }

  async presentation(id: string, now: number): Promise<KeptPresentation | undefined> {
    const row = await this.sql
      .selectFrom('td_login_attempt')
      .select('presentation')
      .where('id', '=', id)
      .where('kept_until', '>', now)
      .executeTakeFirst();
    return row?.presentation ? (JSON.parse(row.presentation) as KeptPresentation) : undefined;
  }

  async forgetPresentation(id: string): Promise<void> {
    await this.#forgetting().where('id', '=', id).execute();
  }

  async expirePresentations(now: number): Promise<void> {
    await this.#forgetting().where('kept_until', '<=', now).execute();
  }

  async sweep(now: number, { since, attempts, presentations }: Retention): Promise<void> {
    await this.expirePresentations(now);
    const times = this.sql.selectFrom('td_login_attempt').select('at').orderBy('at', 'desc').limit(1);
    const surplus = await times
      .where('refused', '=', 1)
      .where('kept_until', '>', now)
      .offset(presentations)
      .executeTakeFirst();
    if (surplus) await this.#forgetting().where('kept_until', '>', now).where('at', '<=', surplus.at).execute();
    for (const refused of [0, 1] as const) {
      const first = await times.where('refused', '=', refused).offset(attempts).executeTakeFirst();
      await this.sql
        .deleteFrom('td_login_attempt')
        .where('refused', '=', refused)
        .where('at', '<=', Math.max(since, first?.at ?? 0))
        .execute();
    }
  }

  #forgetting() {
    return this.sql.updateTable('td_login_attempt').set({ presentation: null, kept_until: null });
  }
}
