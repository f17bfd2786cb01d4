import { summariseBody, type BodySummary, type Indexer } from './indexer';
import type { Mirror } from './mirror';
import {
  OPEN_ENDED,
  parseRow,
  RECORD_COLUMNS,
  recordKey,
  textOfValue,
  type Fact,
  type History,
  type Observation,
  type RecordKey,
  type RecordRow,
  type Version,
} from './records';
import { detectRewrite, isBackUnchanged } from './rewrites';

/** Kinds that describe a fault: there is nothing to record about one that never was. */
const FAULT_KINDS = new Set(['gap', 'proxy-failure', 'rewrite']);

const SELECT_CURRENT = `SELECT ${RECORD_COLUMNS} FROM record WHERE kind = ? AND did = ? AND item = ? AND until = ?`;

export type Restorable = RecordKey & { since: number; lastSeen: number; text: string | null; summary?: BodySummary };

/** Does as much of storing a snapshot's version as needs no database. */
export function restorable(fact: Fact, since: number, lastSeen: number): Restorable {
  const { kind, did, item } = fact;
  const summary = fact.kind === 'attribute' && fact.value ? summariseBody(fact.value.body, did) : undefined;
  return { kind, did, item, since, lastSeen, text: textOfValue(fact.value), summary };
}

/** Adds to the records. A value that differs becomes a new version: none is ever overwritten. */
export class RecordWriter {
  constructor(
    private readonly mirror: Mirror,
    private readonly indexer: Indexer,
  ) {}

  /** Stores all of the observations or none. */
  observe(observations: readonly Observation[], now: number): void {
    this.mirror.transaction(() =>
      this.indexer.batch(() => observations.forEach((one) => this.#observe(this.#underKnownId(one), now))),
    );
  }

  /** Adds versions from a snapshot, where each key's versions come oldest first. */
  restore(versions: readonly Restorable[]): void {
    this.indexer.batch(() => {
      for (const version of versions) {
        const { kind, did, item, since, lastSeen, text, summary } = version;
        const current = this.#current(version);
        const fact = { kind, did, item, value: JSON.parse(text ?? 'null') } as Fact;
        this.#append(fact, text, Math.max(since, current?.since ?? 0), lastSeen, current, summary);
      }
    });
  }

  #current({ kind, did, item }: RecordKey): RecordRow | undefined {
    return this.mirror.prepare<RecordRow>(SELECT_CURRENT).get(kind, did, item, OPEN_ENDED);
  }

  /** The registry serves an attribute under the id of any revision, and does not say which was the first. */
  #underKnownId(observation: Observation): Observation {
    const { records } = this.mirror;
    if (observation.kind === 'history' && observation.value) this.#adoptRevisions(observation, observation.value);
    if (observation.kind !== 'attribute') return observation;
    const { did, item, value, seenAt } = observation;
    const known = records.attributeIdOf(did, item);
    if (known) return { ...observation, item: known };
    const attributeId = value && records.attributeIdOf(did, value.hash);
    if (!attributeId) return observation;
    this.#observe({ ...recordKey('alias', did, item), value: { attributeId }, seenAt }, seenAt);
    return { ...observation, item: attributeId };
  }

  /** Moves what was held under a later revision's id to the attribute's own, now that its history tells which that is. */
  #adoptRevisions({ did, item }: RecordKey, { earlier, latest }: History): void {
    const { prepare, records } = this.mirror;
    const heldUnder = new Set([...earlier.map(({ hash }) => hash), latest].map((id) => records.attributeIdOf(did, id)));
    for (const stray of heldUnder) {
      if (stray === undefined || stray === item || records.get(recordKey('history', did, stray))) continue;
      const isHeldTwice = [item, stray].every((id) => records.get(recordKey('attribute', did, id))?.value);
      prepare("UPDATE record SET item = ? WHERE kind = 'attribute' AND did = ? AND item = ?").run(item, did, stray);
      prepare("UPDATE record SET value = replace(value, ?, ?) WHERE kind = 'alias' AND did = ?").run(stray, item, did);
      this.indexer.rename(did, stray, item, isHeldTwice);
      const versions = records.versions(recordKey('attribute', did, item));
      versions.forEach(({ id }, index) => this.#close(id, versions[index + 1]?.since ?? OPEN_ENDED));
    }
  }

  #observe(observation: Observation, now: number): void {
    const { kind, did, item, value, seenAt, path } = observation;
    if (path !== undefined && value !== null)
      this.mirror.prepare('INSERT OR IGNORE INTO list_path VALUES (?, ?, ?)').run(did, item, path);
    const current = this.#current(observation);
    if (!current && value === null && FAULT_KINDS.has(kind)) return;
    // A slower request may bring an older answer. A record from the future, though, was made under a wrong clock.
    if (current && current.lastSeen > seenAt && current.lastSeen <= now) return;

    const text = textOfValue(value);
    if (current?.value === text) {
      this.mirror.prepare('UPDATE record SET last_seen = ? WHERE id = ?').run(seenAt, current.id);
      return;
    }
    if (current && current.lastSeen > seenAt) this.#takeOutOfFuture(observation, seenAt);
    const detail = detectRewrite(this.mirror.records, observation);
    this.#append(observation, text, seenAt, seenAt, current);
    const rewrite = recordKey('rewrite', did, item);
    if (detail) this.#observe({ ...rewrite, value: { detail }, seenAt }, now);
    else if (kind === 'attribute' && current?.value === null && isBackUnchanged(this.mirror.records, observation)) {
      this.#observe({ ...rewrite, value: null, seenAt }, now);
    }
  }

  #takeOutOfFuture({ kind, did, item }: RecordKey, now: number): void {
    const key = { kind, did, item, now };
    const { prepare } = this.mirror;
    prepare(
      `UPDATE record SET since = min(since, @now), last_seen = min(last_seen, @now),
       until = iif(until = ${OPEN_ENDED}, until, min(until, @now)) WHERE kind = @kind AND did = @did AND item = @item`,
    ).run(key);
    prepare(
      `UPDATE attribute SET (since, until) = (SELECT since, until FROM record WHERE id = record_id)
       WHERE did = ? AND attribute_id = ?`,
    ).run(did, item);
  }

  #close(id: number, until: number): void {
    this.mirror.prepare('UPDATE record SET until = ? WHERE id = ?').run(until, id);
    this.mirror.prepare('UPDATE attribute SET until = ? WHERE record_id = ?').run(until, id);
  }

  #append(
    fact: Fact,
    text: string | null,
    since: number,
    lastSeen: number,
    current?: RecordRow,
    summary?: BodySummary,
  ): void {
    const { prepare, changes } = this.mirror;
    const { kind, did, item, value } = fact;
    if (current) this.#close(current.id, since);
    const { lastInsertRowid } = prepare(
      'INSERT INTO record (kind, did, item, since, last_seen, until, present, value) VALUES (?, ?, ?, ?, ?, ?, ?, ?)',
    ).run(kind, did, item, since, lastSeen, OPEN_ENDED, Number(text !== null), text);
    const id = Number(lastInsertRowid);
    const version = { id, kind, did, item, since, lastSeen, until: OPEN_ENDED, value } as Version;
    const previous = current && parseRow(current);
    this.indexer.add(version, previous, summary);
    changes.add(version, previous);
  }
}
