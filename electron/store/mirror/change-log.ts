import type { Page } from '@shared/registry';
import type { Prepare } from '../database';
import { describeChange, isChange, type DescribedChange } from './describe-change';
import type { RecordReader } from './record-reader';
import { LATEST, type Version } from './records';
import type { SyncLog } from './sync-log';

export interface LoggedChange extends DescribedChange {
  id: number;
  seenAt: number;
  ours: boolean;
}

export interface ChangeQuery {
  moment?: number;
  /** Only those after the change with this id. */
  after?: number;
  /** Only those that we did not make, leaving out status lists, which change all day. */
  news?: boolean;
  unread?: boolean;
  oldestFirst?: boolean;
  offset?: number;
  limit: number;
}

interface ChangeRow {
  id: number;
  previousId: number | null;
  seenAt: number;
  ours: number;
}

/** Which versions changed something that people care about. What the first sync finds is no change. */
export class ChangeLog {
  #historyFrom: number | undefined;

  constructor(
    private readonly prepare: Prepare,
    private readonly records: RecordReader,
    private readonly syncs: SyncLog,
  ) {}

  add(version: Version, replaced: Version | undefined): void {
    if (this.records.hiddenBy(version)) return;
    const previous = replaced && (this.records.hiddenBy(replaced) ?? replaced);
    this.#historyFrom ??= this.syncs.firstFinished()?.finishedAt;
    if (!previous && version.since < (this.#historyFrom ?? Infinity)) return;
    if (!isChange(previous, version)) return;
    const { id, did, since, kind } = version;
    const insert = this.prepare(
      'INSERT INTO change (record_id, previous_id, did, since, routine) VALUES (?, ?, ?, ?, ?)',
    );
    insert.run(id, previous?.id ?? null, did, since, Number(kind === 'status-list'));
  }

  markOurs(recordId: number): void {
    this.prepare('UPDATE change SET ours = 1 WHERE record_id = ?').run(recordId);
  }

  /** Where a watcher has got to. One that is new starts at the present. */
  cursorOf(watcher: string): number {
    this.prepare('INSERT OR IGNORE INTO watcher VALUES (?, ?)').run(watcher, this.lastId());
    return this.prepare<{ id: number }>('SELECT record_id AS id FROM watcher WHERE name = ?').get(watcher)?.id ?? 0;
  }

  moveCursor(watcher: string, id: number): void {
    this.prepare('INSERT OR REPLACE INTO watcher VALUES (?, ?)').run(watcher, id);
  }

  markAllRead(): void {
    this.prepare('UPDATE change SET read = 1 WHERE NOT read').run();
  }

  lastId(): number {
    return this.prepare<{ id: number | null }>('SELECT max(record_id) AS id FROM change').get()?.id ?? 0;
  }

  page({ moment = LATEST, after = 0, news, unread, oldestFirst, offset = 0, limit }: ChangeQuery): Page<LoggedChange> {
    const from = `FROM change WHERE record_id > @after AND since <= @moment
      ${news ? 'AND NOT ours AND NOT routine' : ''} ${unread ? 'AND NOT read' : ''}`;
    const parameters = { moment, after, offset, limit };
    const rows = this.prepare<ChangeRow>(
      `SELECT record_id AS id, previous_id AS previousId, since AS seenAt, ours ${from}
       ORDER BY record_id ${oldestFirst ? 'ASC' : 'DESC'} LIMIT @limit OFFSET @offset`,
    ).all(parameters);
    const total = this.prepare<{ total: number }>(`SELECT count(*) AS total ${from}`).get(parameters)?.total ?? 0;
    return { items: rows.flatMap((row) => this.#describe(row) ?? []), total };
  }

  /** Changes that were first seen after a moment, to things last seen before it, and that no log dates: they may be older than it. */
  straddling(moment: number): Version[] {
    const ids = this.prepare<number>(
      `SELECT record_id FROM change JOIN record ON record.id = previous_id
       WHERE change.since > @moment AND record.last_seen < @moment AND record.kind = 'attribute'
       AND (SELECT event_id FROM record AS later WHERE later.id = record_id) IS NULL`,
    ).pluck();
    return this.records.byIds(ids.all({ moment }));
  }

  #describe({ id, previousId, seenAt, ours }: ChangeRow): LoggedChange | undefined {
    const version = this.records.byId(id);
    const change = describeChange(previousId === null ? undefined : this.records.byId(previousId), version);
    return version && change && { ...change, id, seenAt, ours: ours === 1 };
  }
}
