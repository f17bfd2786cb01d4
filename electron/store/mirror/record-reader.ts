import type { RegistryCounts } from '@shared/registry';
import type { AttributeId } from '@trust/records';
import type { Prepare } from '../database';
import {
  HELD,
  LATEST,
  parseRow,
  RECORD_COLUMNS,
  recordKey,
  type RecordKey,
  type RecordKind,
  type RecordRow,
  type Version,
} from './records';

const SELECT = `SELECT ${RECORD_COLUMNS} FROM record`;
const SELECT_AS_SEEN = `${SELECT.replace('since', 'coalesce(first_seen, since) AS since')} WHERE NOT is_replayed`;
const PAGE_SIZE = 200;

/** The ledger never deletes these. */
const LASTING_KINDS = new Set<RecordKind>(['did', 'did-at', 'issuer', 'attribute', 'schema']);

/** Reads the records. A `moment` asks for what the mirror held then. */
export class RecordReader {
  constructor(private readonly prepare: Prepare) {}

  get<Kind extends RecordKind>({ kind, did, item }: RecordKey<Kind>, moment = LATEST): Version<Kind> | undefined {
    const row = this.prepare<RecordRow>(
      `${SELECT} WHERE kind = ? AND did = ? AND item = ? AND until > ? AND since <= ?`,
    ).get(kind, did, item, moment, moment);
    return row && parseRow(row);
  }

  byId<Kind extends RecordKind>(id: number): Version<Kind> | undefined {
    const row = this.prepare<RecordRow>(`${SELECT} WHERE id = ?`).get(id);
    return row && parseRow(row);
  }

  /** The earliest version that the registry still served at or after a time. */
  seenAtOrAfter<Kind extends RecordKind>(key: RecordKey<Kind>, time: number): Version<Kind> | undefined {
    const row = this.prepare<RecordRow>(
      `${SELECT} WHERE kind = ? AND did = ? AND item = ? AND until >= ? AND last_seen >= ? ORDER BY until LIMIT 1`,
    ).get(key.kind, key.did, key.item, time, time);
    return row && parseRow(row);
  }

  /** Oldest first. */
  versions<Kind extends RecordKind>({ kind, did, item }: RecordKey<Kind>): Version<Kind>[] {
    return this.prepare<RecordRow>(`${SELECT} WHERE kind = ? AND did = ? AND item = ? ORDER BY since, until, id`)
      .all(kind, did, item)
      .map(parseRow<Kind>);
  }

  /** As `versions`, but only those that were seen, each `since` it first was. */
  versionsAsSeen<Kind extends RecordKind>({ kind, did, item }: RecordKey<Kind>): Version<Kind>[] {
    return this.prepare<RecordRow>(`${SELECT_AS_SEEN} AND kind = ? AND did = ? AND item = ? ORDER BY id`)
      .all(kind, did, item)
      .map(parseRow<Kind>);
  }

  /** Whether any version says that it exists. Without an item, any of the DID's records of that kind will do. */
  wasEverPresent({ kind, did, item }: RecordKey): boolean {
    const sql = `SELECT 1 FROM record WHERE kind = @kind AND did = @did ${item && 'AND item = @item'} AND present LIMIT 1`;
    return this.prepare(sql).get({ kind, did, item }) !== undefined;
  }

  /**
   * For an absence that an earlier release stored on a failing node's word, the version that it hid. Such an absence
   * stays among the records, and counts for nothing.
   */
  hiddenBy({ id, kind, did, item, value }: Version): Version | undefined {
    if (value !== null || !LASTING_KINDS.has(kind)) return undefined;
    const key = kind === 'did-at' ? recordKey('did', did) : { kind, did, item };
    return this.versions(key).findLast((earlier) => earlier.id < id && earlier.value !== null);
  }

  /** The full path of a status list whose address has a query. */
  listPath({ did, item }: Omit<RecordKey, 'kind'>): string | undefined {
    return this.prepare<string>('SELECT path FROM list_path WHERE did = ? AND item = ?').pluck().get(did, item);
  }

  /** Without those that the registry said are absent. */
  ofDid<Kind extends RecordKind>(kind: Kind, did: string, moment = LATEST): Version<Kind>[] {
    return this.prepare<RecordRow>(`${SELECT} WHERE kind = @kind AND did = @did AND ${HELD} AND present`)
      .all({ kind, did, moment })
      .map(parseRow<Kind>);
  }

  keys<Kind extends RecordKind>(kind: Kind): RecordKey<Kind>[] {
    const sql = 'SELECT kind, did, item FROM record WHERE kind = ? AND until > ? AND present';
    return this.prepare<RecordKey<Kind>>(sql).all(kind, LATEST);
  }

  keysEverHeld<Kind extends RecordKind>(kind: Kind): RecordKey<Kind>[] {
    return this.prepare<RecordKey<Kind>>('SELECT DISTINCT kind, did, item FROM record WHERE kind = ?').all(kind);
  }

  /** Every record of a kind, unparsed and in the order of their keys. The connection stays free between pages. */
  *rowsOfKind(kind: RecordKind, moment = LATEST): Generator<RecordRow> {
    const first = this.prepare<RecordRow>(
      `${SELECT} WHERE kind = @kind AND ${HELD} AND present ORDER BY did, item LIMIT ${PAGE_SIZE}`,
    );
    const next = this.prepare<RecordRow>(
      `${SELECT} WHERE kind = @kind AND (did, item) > (@did, @item) AND ${HELD} AND present
       ORDER BY did, item LIMIT ${PAGE_SIZE}`,
    );
    let rows = first.all({ kind, moment });
    for (let last = rows.at(-1); last; last = rows.at(-1)) {
      yield* rows;
      rows = next.all({ kind, moment, did: last.did, item: last.item });
    }
  }

  *ofKind<Kind extends RecordKind>(kind: Kind, moment = LATEST): Generator<Version<Kind>> {
    for (const row of this.rowsOfKind(kind, moment)) yield parseRow<Kind>(row);
  }

  /**
   * The ids of the DID documents, and then of the attributes, those of one accreditor together. Indexes hold it all.
   * Attributes keep their signers' keys alive, after which V8 would take every document's keys for long-lived.
   */
  auditOrder(moment: number): number[] {
    const ids = (sql: string): number[] =>
      JSON.parse(this.prepare<string>(`SELECT json_group_array(id) FROM (${sql})`).pluck().get({ moment }) ?? '[]');
    return ids(`SELECT id FROM record WHERE kind = 'did' AND ${HELD} AND present`).concat(
      ids(`SELECT record_id AS id FROM attribute INDEXED BY attribute_by_parent WHERE ${HELD} ORDER BY parent`),
    );
  }

  /** In the order given. Rows come as arrays, which the driver makes in half the time. */
  byIds<Kind extends RecordKind>(ids: Iterable<number>): Version<Kind>[] {
    return this.prepare<[number, RecordKind, string, string, number, number, number, string | null]>(
      `SELECT record.id, kind, did, item, since, last_seen, until, record.value
       FROM json_each(?) AS wanted CROSS JOIN record ON record.id = wanted.value`,
    )
      .raw()
      .all(JSON.stringify([...ids]))
      .map(([id, kind, did, item, since, lastSeen, until, value]) =>
        parseRow<Kind>({ id, kind, did, item, since, lastSeen, until, value }),
      );
  }

  /** Every version that was seen, oldest first, with the time at which it was first seen as its `since`. */
  everyRow(): IterableIterator<RecordRow> {
    return this.prepare<RecordRow>(`${SELECT_AS_SEEN} ORDER BY id`).iterate();
  }

  /** Grows with each new version, and not when something is merely seen again. */
  lastId(): number {
    return this.prepare<{ id: number | null }>('SELECT max(id) AS id FROM record').get()?.id ?? 0;
  }

  /** The id of the attribute that a revision belongs to. */
  attributeIdOf(did: string, revisionId: string): string | undefined {
    const sql = 'SELECT attribute_id FROM revision WHERE revision_id = ? AND did = ?';
    return this.prepare<string>(sql).pluck().get(revisionId, did);
  }

  ownersOf(revisionId: string): AttributeId[] {
    const sql = 'SELECT did, attribute_id AS attributeId FROM revision WHERE revision_id = ?';
    return this.prepare<AttributeId>(sql).all(revisionId);
  }

  revisionSeenAt(did: string, revisionId: string): number | undefined {
    const sql = 'SELECT since FROM revision WHERE revision_id = ? AND did = ?';
    return this.prepare<number>(sql).pluck().get(revisionId, did);
  }

  count(kind: RecordKind | 'revision', moment = LATEST): number {
    const from =
      kind === 'revision' ? 'revision WHERE since <= @moment' : `record WHERE kind = @kind AND ${HELD} AND present`;
    const sql =
      moment === LATEST ? 'SELECT count FROM tally WHERE kind = @kind' : `SELECT count(*) AS count FROM ${from}`;
    const seen = this.prepare<{ count: number }>(sql).get({ kind, moment })?.count ?? 0;
    if (kind !== 'revision' || moment === LATEST) return seen;
    const logged = this.prepare<number>("SELECT count(*) FROM event WHERE kind = 'attribute' AND time <= ?");
    return Math.max(seen, logged.pluck().get(moment) ?? 0);
  }

  /** The attributes whose first version no log dates, and which therefore stands in for all time before it. */
  countStandIns(): number {
    return this.prepare<number>('SELECT count(*) FROM attribute WHERE since = 0').pluck().get() ?? 0;
  }

  counts(moment = LATEST): RegistryCounts {
    return {
      issuers: this.count('issuer', moment),
      attributes: this.count('attribute', moment),
      revisions: this.count('revision', moment),
      didDocuments: this.count('did', moment),
      proxies: this.count('proxy', moment),
      schemas: this.count('schema', moment),
      statusLists: this.count('status-list', moment),
    };
  }
}
