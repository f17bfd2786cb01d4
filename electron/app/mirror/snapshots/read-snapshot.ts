import { open } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { isDeepStrictEqual } from 'node:util';
import { iterateInWorker, mapInWorker, type Report } from '@app/workspace/in-worker';
import { Mirror } from '@store/mirror/mirror';
import { planDatings, type HeldDids } from '@store/mirror/plan-dating';
import { checkSnapshot, type CheckedPart, type ReadSnapshot, type SnapshotFile } from './check-snapshot';
import { altered } from './format';
import { cutOff } from './inflate-lines';

interface Input extends SnapshotFile {
  /** The new database that takes the records. It is worthless if this throws. */
  mirrorFile: string;
}

const BYTES_WORTH_A_THREAD = 1024 * 1024;
const DIDS_AT_ONCE = 100;

const isLarge = ({ fileBytes }: Input): boolean => fileBytes >= BYTES_WORTH_A_THREAD;

async function restore({ syncs, ledger, writer }: Mirror, input: Input, report: Report): Promise<ReadSnapshot> {
  const parts = isLarge(input) ? iterateInWorker<CheckedPart>('checkSnapshotStep', input) : checkSnapshot(input);
  let count = 0;
  for await (const part of parts) {
    if ('snapshot' in part) return part.snapshot;
    const { lines, done, total } = part;
    if (++count % 16 === 0) report({ message: 'Checking the snapshot', done, total });
    for (const line of lines.progress) {
      if (line.kind === 'sync') syncs.restore(line.startedAt, line.finishedAt);
      else ledger.append([], line.value);
    }
    ledger.add(lines.events);
    writer.restore(lines.versions);
  }
  throw cutOff(input.name);
}

function checkCounts({ records }: Mirror, { manifest }: ReadSnapshot, name: string): void {
  // Which ids count as revisions is the reader's own reckoning.
  if (!isDeepStrictEqual({ ...records.counts(), revisions: 0 }, { ...manifest.counts, revisions: 0 }))
    throw altered(name, 'its records do not match the counts in its manifest');
}

function* heldDids({ ledger, dating }: Mirror, report: Report): Generator<HeldDids> {
  const dids = ledger.cursor() ? dating.dids() : [];
  for (let done = 0; done < dids.length; done += DIDS_AT_ONCE) {
    if (done % 5000 === 0) report({ message: 'Dating the records', done, total: dids.length });
    yield dating.held(dids.slice(done, done + DIDS_AT_ONCE));
  }
}

async function date(mirror: Mirror, input: Input, report: Report): Promise<void> {
  const held = heldDids(mirror, report);
  const plans = isLarge(input)
    ? mapInWorker<typeof planDatings>('planDatings', held)
    : Readable.from(held).map(planDatings);
  for await (const placements of plans) mirror.dating.apply(placements);
}

/** An index is built faster at once than row by row, so each stage has only those that it reads. */
function indexSwitch({ database, prepare }: Mirror): (wanted: string[] | 'all') => void {
  const indexes = prepare<{ name: string; sql: string }>(
    "SELECT name, replace(sql, 'CREATE INDEX', 'CREATE INDEX IF NOT EXISTS') AS sql FROM sqlite_schema WHERE sql LIKE 'CREATE INDEX%'",
  ).all();
  return (wanted) => {
    for (const { name, sql } of indexes)
      database.exec(wanted === 'all' || wanted.includes(name) ? sql : `DROP INDEX IF EXISTS ${name}`);
  };
}

/** The disk takes what has been written while `work` runs, so that the commit has little left to wait for. */
async function whileFlushing(file: string, work: () => void): Promise<void> {
  const handle = await open(file, 'r+');
  await Promise.all([handle.datasync(), Promise.resolve().then(work)]).finally(() => handle.close());
}

/**
 * Builds a mirror of a snapshot's records. All indexes and dates are computed afresh.
 * This thread alone uses the database, while a second does what needs none.
 */
export async function readSnapshot(input: Input, report: Report): Promise<ReadSnapshot> {
  const mirror = Mirror.open(input.mirrorFile);
  try {
    // Nothing is ever rolled back here, and only this mode lets a database go without a journal.
    mirror.database.unsafeMode();
    for (const pragma of ['journal_mode = OFF', 'cache_size = -131072', 'threads = 1']) mirror.database.pragma(pragma);
    mirror.database.exec('BEGIN');
    const keepIndexes = indexSwitch(mirror);
    keepIndexes(['record_by_key', 'attribute_by_parent']);
    const snapshot = await restore(mirror, input, report);
    checkCounts(mirror, snapshot, input.name);
    keepIndexes(['record_by_key', 'event_by_record']);
    await date(mirror, input, report);
    await whileFlushing(mirror.file, () => keepIndexes('all'));
    mirror.database.exec('COMMIT');
    return snapshot;
  } finally {
    mirror.close();
  }
}
