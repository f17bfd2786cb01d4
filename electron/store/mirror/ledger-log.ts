import { EVENT_KINDS, type EventKind, type LedgerCursor, type LedgerEvent } from '@shared/ledger-events';
import type { Page } from '@shared/registry';
import { keyDatesOf } from '@trust/did/replay';
import type { Prepare } from '../database';
import { LATEST, recordKey, type RecordKey } from './records';

export type StoredEvent = LedgerEvent & { id: number };

export interface EventQuery {
  did?: string;
  /** Both ends count. */
  from?: number;
  to?: number;
}

/** A DID's document, its attributes or its proxies, a schema, or an account's policies. */
export interface LogSubject {
  kind: EventKind;
  /** The DID, the schema's id or the account. */
  name: string;
}

/** An array, which the driver makes in half the time. The arguments follow it. */
type Head = [number, number, number, number, string, string, EventKind, string, string, string];

const HEAD = 'id, block, position, time, hash, sender, kind, did, item, name';
const ROWS_PER_INSERT = 32;
const PAGE_SIZE = 1000;
/** Both are due at once. */
const [STILL_DUE, NEWLY_DUE] = [0, 1];

function eventOf(row: [...Head, ...unknown[]], args: LedgerEvent['args']): StoredEvent {
  const [id, block, position, time, transaction, sender, kind, did, item, name] = row;
  return { id, block, position, time, transaction, sender, kind, did, item, name, args };
}

const inLedgerOrder = (a: StoredEvent, b: StoredEvent): number => a.block - b.block || a.position - b.position;

/** Oldest first, from one of the texts that `LedgerLog.textsBetween` gives. */
export const eventsIn = (text: string): StoredEvent[] =>
  (JSON.parse(`[${text}]`) as [Head, LedgerEvent['args']][])
    .map(([head, args]) => eventOf(head, args))
    .sort(inLedgerOrder);

/** The values that an event is stored as. */
export function eventRow({ block, position, time, transaction, sender, kind, did, item, name, args }: LedgerEvent) {
  const account = args.account?.toString() ?? null;
  return [block, position, time, transaction, sender, kind, did, item, name, account, JSON.stringify(args)] as const;
}

export type EventRow = ReturnType<typeof eventRow>;

export const keyOfSubject = ({ kind, name }: LogSubject): RecordKey =>
  kind === 'schema' || kind === 'policies' ? recordKey(kind, '', name) : recordKey(kind, name);

const matching = ({ did, from, to }: EventQuery): string =>
  `${did === undefined ? 'true' : 'did = @did'} ${from ? 'AND time >= @from' : ''} ${(to ?? LATEST) < LATEST ? 'AND time <= @to' : ''}`;

/** The registries' logs, in the ledger's order, and which records they say must be read again. */
export class LedgerLog {
  constructor(private readonly prepare: Prepare) {}

  /** Undefined where no log was ever read. */
  cursor(): LedgerCursor | undefined {
    const text = this.prepare<string>('SELECT value FROM ledger_cursor').pluck().get();
    return text === undefined ? undefined : (JSON.parse(text) as LedgerCursor);
  }

  /** The connection stays free between pages. */
  *events(query: EventQuery = {}): Generator<StoredEvent> {
    const page = `${matching(query)} AND (block, position, id) > (@block, @position, @id)
      ORDER BY block, position, id LIMIT ${PAGE_SIZE}`;
    for (
      let last: Pick<StoredEvent, 'block' | 'position' | 'id'> | undefined = { block: -1, position: 0, id: 0 };
      last;
    ) {
      const events = this.#where(page, { ...query, block: last.block, position: last.position, id: last.id });
      yield* events;
      last = events[PAGE_SIZE - 1];
    }
  }

  /** So many before the last `skipped`, oldest first, and how many there are. */
  latest(query: EventQuery, limit: number, skipped: number): Page<StoredEvent> {
    const newestFirst = `${matching(query)} ORDER BY block DESC, position DESC, id DESC LIMIT ? OFFSET ?`;
    const items = this.#where(newestFirst, limit, skipped, query);
    const total = this.prepare<number>(`SELECT count(*) FROM event WHERE ${matching(query)}`)
      .pluck()
      .get(query);
    return { items: items.reverse(), total: total ?? 0 };
  }

  /** Without an item, those of all of a DID's records of that kind. */
  ofRecord({ kind, did, item }: RecordKey): StoredEvent[] {
    const condition = `did = @did AND kind = @kind ${item && 'AND item = @item'}`;
    return this.#where(condition, { kind, did, item }).sort(inLedgerOrder);
  }

  /** The events of each DID in a range as one text, which passes to another thread at little cost. */
  textsBetween(firstDid: string, lastDid: string): string[] {
    const sql = `SELECT group_concat(concat('[', json_array(${HEAD}), ',', args, ']')) FROM event
      WHERE did BETWEEN ? AND ? GROUP BY did`;
    return this.prepare<string>(sql).pluck().all(firstDid, lastDid);
  }

  ofId(id: number): StoredEvent[] {
    return this.#where('id = ?', id);
  }

  ofTransaction(hash: string): StoredEvent[] {
    return this.#where('hash = ? ORDER BY position', hash.toLowerCase());
  }

  /** The event that began a version of a record. Undefined if no log dates it. */
  ofVersion(recordId: number): StoredEvent | undefined {
    return this.#where('id = (SELECT event_id FROM record WHERE id = ?)', recordId)[0];
  }

  /** The events that gave this account's key to a DID. Any DID can list any public key, so there may be several. */
  ofAccount(address: string): StoredEvent[] {
    return this.#where('account = ? ORDER BY block, position', address.toLowerCase());
  }

  sentBy(accounts: string[]): StoredEvent[] {
    return this.#where('sender IN (SELECT value FROM json_each(?))', JSON.stringify(accounts));
  }

  #where(condition: string, ...parameters: unknown[]): StoredEvent[] {
    return this.prepare<[...Head, string]>(`SELECT ${HEAD}, args FROM event WHERE ${condition}`)
      .raw()
      .all(...parameters)
      .map((row) => eventOf(row, JSON.parse(row[10])));
  }

  /** Call it within a transaction: the cursor must never be ahead of the events. */
  append(events: readonly LedgerEvent[], cursor: LedgerCursor): void {
    for (const event of events) {
      if (!this.add([eventRow(event)])) continue;
      // A key begins and ends at its dates without a log.
      for (const at of [NEWLY_DUE, ...keyDatesOf(event)])
        this.markDue({ kind: event.kind, name: event.did || event.item }, at);
    }
    this.prepare('INSERT OR REPLACE INTO ledger_cursor VALUES (1, ?)').run(JSON.stringify(cursor));
  }

  /** Gives the number of those that were not held yet. */
  add(rows: EventRow[]): number {
    let added = 0;
    for (let from = 0; from < rows.length; from += ROWS_PER_INSERT) {
      const some = rows.slice(from, from + ROWS_PER_INSERT);
      const values = some.map(() => '(NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)').join();
      added += this.prepare(`INSERT OR IGNORE INTO event VALUES ${values}`).run(...some).changes;
    }
    return added;
  }

  markDue({ kind, name }: LogSubject, at = STILL_DUE): void {
    this.prepare('INSERT OR IGNORE INTO due VALUES (?, ?, ?)').run(at, kind, name);
  }

  /** What has changed on the ledger, and has not been found in a registry's answer yet. */
  due(now: number): LogSubject[] {
    return this.prepare<LogSubject>('SELECT DISTINCT kind, name FROM due WHERE at <= ?').all(now);
  }

  /** Changes whenever events arrive or the records catch up with them. Dating need not add a record. */
  state(): string {
    const sql = `SELECT coalesce((SELECT max(id) FROM event), 0) || ' ' || (SELECT count(*) FROM due WHERE at = ?)`;
    return String(this.prepare<string>(sql).pluck().get(NEWLY_DUE));
  }

  /** Whether anything is due that no sync has looked for yet. */
  hasNews(now: number): boolean {
    return this.prepare('SELECT 1 FROM due WHERE at BETWEEN ? AND ? LIMIT 1').get(NEWLY_DUE, now) !== undefined;
  }

  /**
   * Whether the attributes show that these are not all of the registry's logs, as when it has moved to another
   * contract: none is named at all, or one has a revision, new since a time, that no log names.
   */
  missesRevisions(since: number): boolean {
    const sql = `SELECT NOT EXISTS (SELECT 1 FROM event WHERE kind = 'attribute') OR EXISTS (
      SELECT 1 FROM attribute CROSS JOIN record ON record.id = record_id
      WHERE attribute.since > ? AND attribute.until > ? AND event_id IS NULL
      AND NOT EXISTS (SELECT 1 FROM due WHERE (at, due.kind, due.name) = (${NEWLY_DUE}, 'attribute', record.did))
      AND NOT EXISTS (
        SELECT 1 FROM event WHERE event.did = record.did AND event.kind = 'attribute'
        AND args ->> 'revisionId' = record.value ->> 'hash'
      ))`;
    return this.prepare<number>(sql).pluck().get(since, LATEST) === 1;
  }

  /** What the mirror holds and no log names. */
  unnamed(): LogSubject[] {
    return this.prepare<LogSubject>(
      `SELECT DISTINCT kind, iif(did = '', item, did) AS name FROM record
       WHERE kind IN (SELECT value FROM json_each(?)) AND NOT EXISTS (
         SELECT 1 FROM event WHERE (event.did, event.kind, event.item) = (record.did, record.kind, record.item)
       )`,
    ).all(JSON.stringify(EVENT_KINDS));
  }

  /** Those of a DID's subjects that no sync has looked for yet. */
  newlyDueOf(did: string): LogSubject[] {
    const sql = "SELECT kind, name FROM due WHERE at = ? AND kind IN ('attribute', 'did', 'proxy') AND name = ?";
    return this.prepare<LogSubject>(sql).all(NEWLY_DUE, did);
  }

  clearNewlyDue({ kind, name }: LogSubject): void {
    this.prepare('DELETE FROM due WHERE (at, kind, name) = (?, ?, ?)').run(NEWLY_DUE, kind, name);
  }

  /** Forgets what fell due up to a time. */
  clearDue(now: number): void {
    this.prepare('DELETE FROM due WHERE at <= ?').run(now);
  }

  /** The legacy registry logs only the hash of a schema's id. */
  nameSchema(idHash: string, id: string): void {
    this.prepare("UPDATE OR IGNORE event SET item = ? WHERE did = '' AND kind = 'schema' AND item = ?").run(id, idHash);
  }
}
