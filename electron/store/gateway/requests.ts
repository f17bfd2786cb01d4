import type { Kysely } from 'kysely';
import { changedOne, insertedOnce } from './connect';
import type { GatewayComponent } from './migrate';

export interface RequestRow {
  id: string;
  state: 'waiting' | 'ready' | 'collected' | 'declined';
  applicant: string;
  document: string;
  /** The credential, encrypted to a key that only the wallet's tokens open. */
  answer: string | null;
  /** An accreditation that was signed along with an onboarding, and waits to be asked for. */
  follow_up: string | null;
  note: string | null;
  /** Whoever is signing it. The claim lapses, so that a process that dies blocks nothing. */
  claimed_by: string | null;
  claimed_until: number;
  created_at: number;
  expires_at: number;
}

export interface RequestTables {
  td_issuance_request: RequestRow;
}

export const requestsComponent: GatewayComponent<RequestTables> = {
  name: 'issuance-requests',
  migrations: [
    (schema, types) =>
      schema
        .createTable('td_issuance_request')
        .addColumn('id', types.key(36), (column) => column.primaryKey())
        .addColumn('state', types.key(16), (column) => column.notNull())
        .addColumn('applicant', types.key(768), (column) => column.notNull())
        .addColumn('document', types.document, (column) => column.notNull())
        .addColumn('answer', types.document)
        .addColumn('follow_up', types.document)
        .addColumn('note', types.document)
        .addColumn('claimed_by', types.key(36))
        .addColumn('claimed_until', 'bigint', (column) => column.notNull())
        .addColumn('created_at', 'bigint', (column) => column.notNull())
        .addColumn('expires_at', 'bigint', (column) => column.notNull()),
    (schema) => schema.createIndex('td_issuance_request_applicant').on('td_issuance_request').column('applicant'),
    (schema) =>
      schema.createIndex('td_issuance_request_state').on('td_issuance_request').columns(['state', 'expires_at']),
  ],
};

const OF_ONE_APPLICANT = 100;

/** Each change of state is one conditional update, so replicas and consoles need no lock. */
export class RequestStore {
  constructor(
    private readonly sql: Kysely<RequestTables>,
    private readonly now: () => number,
  ) {}

  add(request: Pick<RequestRow, 'id' | 'applicant' | 'document' | 'created_at' | 'expires_at'>): Promise<boolean> {
    const row = { ...request, state: 'waiting' as const, claimed_until: 0 };
    return insertedOnce(this.sql.insertInto('td_issuance_request').values(row));
  }

  find(id: string): Promise<RequestRow | undefined> {
    return this.#rows(false).selectAll().where('id', '=', id).executeTakeFirst();
  }

  startingWith(prefix: string): Promise<RequestRow[]> {
    return this.#rows(false).selectAll().where('id', 'like', `${prefix}%`).limit(2).execute();
  }

  /** Newest first. */
  of(applicant: string): Promise<RequestRow[]> {
    const theirs = this.#rows(false).selectAll().where('applicant', '=', applicant);
    return theirs.orderBy('created_at', 'desc').limit(OF_ONE_APPLICANT).execute();
  }

  /** Whether an applicant has yet to hear a decision, or to collect. */
  async hasOpen(): Promise<boolean> {
    const open = this.#rows(false).where('state', 'in', ['waiting', 'ready']).where('expires_at', '>', this.now());
    return (await open.select('id').limit(1).executeTakeFirst()) !== undefined;
  }

  async count(waiting: boolean): Promise<number> {
    const counted = this.#rows(waiting).select(({ fn }) => fn.countAll<number>().as('total'));
    return (await counted.executeTakeFirstOrThrow()).total;
  }

  page(waiting: boolean, offset: number, limit: number): Promise<RequestRow[]> {
    const newestFirst = this.#rows(waiting).selectAll().orderBy('created_at', 'desc').orderBy('id');
    return newestFirst.limit(limit).offset(offset).execute();
  }

  /** Its owner may renew a claim, or give it up with 0. */
  claim(id: string, owner: string, ms: number): Promise<boolean> {
    const free = this.#waiting(id).where((is) => is('claimed_until', '<=', this.now()).or('claimed_by', '=', owner));
    return changedOne(free.set({ claimed_by: owner, claimed_until: this.now() + ms }));
  }

  answer(id: string, answer: string, document: string, followUp?: string): Promise<boolean> {
    const ready = { state: 'ready' as const, answer, document, follow_up: followUp ?? null, note: null };
    return changedOne(this.#waiting(id).set(ready));
  }

  /** Declines it even while it is being signed or waits to be collected, and drops what was to follow it. */
  async end(id: string, reason: string): Promise<void> {
    const uncollected = this.#update(id).where('state', 'in', ['waiting', 'ready']);
    await uncollected.set({ state: 'declined', answer: null, note: reason }).execute();
    await this.dropFollowUp(id);
  }

  decline(id: string, reason?: string): Promise<boolean> {
    const unclaimed = this.#waiting(id).where('claimed_until', '<=', this.now());
    return changedOne(unclaimed.set({ state: 'declined', note: reason ?? null }));
  }

  async note(id: string, note: string): Promise<void> {
    await this.#waiting(id).set({ note }).execute();
  }

  collect(id: string): Promise<boolean> {
    return changedOne(this.#update(id).where('state', '=', 'ready').set({ state: 'collected', answer: null }));
  }

  async dropFollowUp(id: string): Promise<void> {
    await this.#update(id).set({ follow_up: null }).execute();
  }

  async purge(expiredBefore: number): Promise<void> {
    await this.sql.deleteFrom('td_issuance_request').where('expires_at', '<', expiredBefore).execute();
  }

  #rows(waiting: boolean) {
    const all = this.sql.selectFrom('td_issuance_request');
    return waiting ? all.where('state', '=', 'waiting').where('expires_at', '>', this.now()) : all;
  }

  #update(id: string) {
    return this.sql.updateTable('td_issuance_request').where('id', '=', id);
  }

  #waiting(id: string) {
    return this.#update(id).where('state', '=', 'waiting').where('expires_at', '>', this.now());
  }
}
