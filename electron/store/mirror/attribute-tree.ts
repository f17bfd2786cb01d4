import type { Page, Paging, Role } from '@shared/registry';
import type { Filing } from '@trust/chain/filed-body';
import type { Mirror } from './mirror';
import { HELD } from './records';

/** Each `parent` value in use, with the `parent` of the attribute that it stands for. Undefined if there is none. */
type Branches = Map<string, string | undefined>;

/** The `parent` values to show at the top: that of the roots, those that stand for nothing, and one of each cycle. */
function topsAmong(branches: Branches): string[] {
  const keys = [''];
  const walked = new Set<string>();
  for (const start of branches.keys()) {
    const trail = new Set<string>();
    for (let key: string | undefined = start; key && !walked.has(key); key = branches.get(key)) {
      if (branches.get(key) === undefined || trail.has(key)) keys.push(key);
      if (trail.has(key)) break;
      trail.add(key);
    }
    trail.forEach((key) => walked.add(key));
  }
  return keys;
}

export interface AttributeRow {
  recordId: number;
  did: string;
  attributeId: string;
  filing: Filing | 'unreadable';
  role: Role | null;
  validFrom: number | null;
  validUntil: number | null;
  /** An attribute's id; the TAO's DID where nothing is cited; empty for a root. */
  parent: string;
  accreditedBy: string;
  name: string | null;
  /** A JSON list. */
  types: string;
}

export const ATTRIBUTE_COLUMNS = `record_id AS recordId, did, attribute_id AS attributeId, filing, role,
  valid_from AS validFrom, valid_until AS validUntil, parent,
  accredited_by AS accreditedBy, name, types`;

/**
 * Filed, and within its own dates. That is no state, which only the verifier gives: it says what is worth judging.
 * The plus keeps SQLite from searching by filing, which most rows share, where a DID or a parent would do better.
 */
export const IN_DATE = "+filing = 'filed' AND @now BETWEEN coalesce(valid_from, @now) AND coalesce(valid_until, @now)";

const UNDER = 'parent IN (SELECT value FROM json_each(@keys))';
/** The order of the index, to its last column, so that ties fall the same way on every page. */
const SIBLING_ORDER = 'parent, role, name, since, until, record_id';
const KNOWN = `(record_id <= @known OR EXISTS (SELECT 1 FROM attribute AS earlier
  WHERE earlier.did = attribute.did AND earlier.attribute_id = attribute.attribute_id AND earlier.record_id <= @known))`;

/** The attributes that a mirror held at one moment, linked by what their bodies cite. Nothing here is verified. */
export class AttributeTree {
  readonly #byKey = new Map<string, AttributeRow | undefined>();

  constructor(
    readonly mirror: Mirror,
    readonly moment: number,
    /** The time against which dates are judged. */
    readonly now: number,
    /** Pages and counts leave out the attributes that were first seen after this record. */
    readonly known?: number,
  ) {}

  isInDate({ filing, validFrom, validUntil }: AttributeRow): boolean {
    return filing === 'filed' && (validFrom ?? this.now) <= this.now && this.now <= (validUntil ?? this.now);
  }

  select(where: string, parameters: object = {}, tail = ''): AttributeRow[] {
    return this.mirror
      .prepare<AttributeRow>(`SELECT ${ATTRIBUTE_COLUMNS} FROM attribute WHERE ${where} AND ${HELD} ${tail}`)
      .all(this.#bound(parameters));
  }

  count(where: string, parameters: object = {}): number {
    const sql = `SELECT count(*) AS n FROM attribute WHERE ${this.#listed(where)} AND ${HELD}`;
    return this.mirror.prepare<{ n: number }>(sql).get(this.#bound(parameters))?.n ?? 0;
  }

  page(where: string, parameters: object, order: string, { offset, limit }: Paging): Page<AttributeRow> {
    const items = this.select(
      this.#listed(where),
      { ...parameters, offset, limit },
      `ORDER BY ${order} LIMIT @limit OFFSET @offset`,
    );
    const isAll = items.length < limit && (items.length > 0 || offset === 0);
    return { items, total: isAll ? offset + items.length : this.count(where, parameters) };
  }

  ofDid(did: string): AttributeRow[] {
    return this.select('did = @did', { did }, 'ORDER BY record_id');
  }

  /** By the id of any revision. */
  byId(id: string): AttributeRow | undefined {
    return this.mirror.records
      .ownersOf(id)
      .flatMap((owner) => this.select('did = @did AND attribute_id = @attributeId', owner))[0];
  }

  /** The attribute that a `parent` value stands for. */
  byKey(key: string): AttributeRow | undefined {
    if (!this.#byKey.has(key)) this.#byKey.set(key, key.startsWith('did:') ? this.#accrediting(key) : this.byId(key));
    return this.#byKey.get(key);
  }

  childrenOf(row: AttributeRow, paging: Paging): Page<AttributeRow> {
    return this.#under(this.#keysOf(row), paging);
  }

  childCount(row: AttributeRow): number {
    return this.count(UNDER, { keys: JSON.stringify(this.#keysOf(row)) });
  }

  /** The roots, then whatever no root leads to. */
  tops(paging: Paging): Page<AttributeRow> {
    return this.#under(this.#topKeys(), paging);
  }

  /** Where each step of a path stands among its siblings, from 0. It ends at a step that is not listed. */
  placesOf(path: AttributeRow[]): number[] {
    const siblings = this.mirror.prepare<{ id: number }>(
      `SELECT record_id AS id FROM attribute WHERE ${this.#listed(UNDER)} AND ${HELD} ORDER BY ${SIBLING_ORDER}`,
    );
    const places: number[] = [];
    let keys = this.#topKeys();
    for (const row of path) {
      const place = siblings
        .all(this.#bound({ keys: JSON.stringify(keys) }))
        .findIndex(({ id }) => id === row.recordId);
      if (place < 0) break;
      places.push(place);
      keys = this.#keysOf(row);
    }
    return places;
  }

  /** The newest record, and how many attributes `known` leaves out. */
  arrivals(): { latest: number; count: number } {
    const latest = this.mirror.prepare<{ id: number | null }>('SELECT max(record_id) AS id FROM attribute').get();
    const count = this.mirror
      .prepare<{ n: number }>(
        `SELECT count(*) AS n FROM attribute WHERE record_id > @known AND NOT ${KNOWN} AND ${HELD}`,
      )
      .get({ known: this.known ?? latest?.id ?? 0, moment: this.moment });
    return { latest: latest?.id ?? 0, count: count?.n ?? 0 };
  }

  #listed(where: string): string {
    return this.known === undefined ? where : `${where} AND ${KNOWN}`;
  }

  #bound(parameters: object): object {
    return { ...parameters, moment: this.moment, now: this.now, known: this.known };
  }

  /** Kept until the mirror gains a record, and for a minute at most. */
  #topKeys(): string[] {
    const { mirror } = this;
    const state = `${this.moment} ${mirror.records.lastId()} ${Math.floor(this.now / 60_000)}`;
    if (mirror.treeTops?.state !== state) mirror.treeTops = { state, keys: topsAmong(this.#branches()) };
    return mirror.treeTops.keys;
  }

  /** From the top down to the attribute itself. It begins below a parent that is missing, or that closes a cycle. */
  pathTo(row: AttributeRow): AttributeRow[] {
    const rows = new Map<number, AttributeRow>();
    let next: AttributeRow | undefined = row;
    while (next && !rows.has(next.recordId)) {
      rows.set(next.recordId, next);
      next = next.parent === '' ? undefined : this.byKey(next.parent);
    }
    return [...rows.values()].reverse();
  }

  /** The attribute under which a DID's invitations are shown: the registry does not say which one reserved them. */
  #accrediting(did: string): AttributeRow | undefined {
    const rows = this.ofDid(did).filter(({ role, parent }) => role !== 'TI' && role !== null && parent !== did);
    return rows.find((row) => this.isInDate(row)) ?? rows[0];
  }

  #keysOf(row: AttributeRow): string[] {
    const standsForDid = row.role !== 'TI' && this.byKey(row.did)?.recordId === row.recordId;
    return standsForDid ? [row.attributeId, row.did] : [row.attributeId];
  }

  #under(keys: string[], paging: Paging): Page<AttributeRow> {
    return this.page(UNDER, { keys: JSON.stringify(keys) }, SIBLING_ORDER, paging);
  }

  /** Hopping through the index costs one step for each TAO, not for each issuer. */
  #branches(): Branches {
    const hop = `WITH RECURSIVE hop (key) AS (
      SELECT '' UNION ALL
      SELECT (SELECT parent FROM attribute WHERE parent > key AND ${HELD} ORDER BY parent LIMIT 1) FROM hop WHERE key NOT NULL
    ) SELECT key, (
      SELECT parent FROM revision CROSS JOIN attribute USING (did, attribute_id)
      WHERE revision_id = key AND attribute.since <= @moment AND until > @moment
    ) AS above FROM hop WHERE key <> ''`;
    const rows = this.mirror.prepare<{ key: string; above: string | null }>(hop).all({ moment: this.moment });
    return new Map(rows.map(({ key, above }) => [key, above ?? this.byKey(key)?.parent]));
  }
}
