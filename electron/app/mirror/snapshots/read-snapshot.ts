import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { isDeepStrictEqual } from 'node:util';
import { mapInWorker, type Report } from '@app/workspace/in-worker';
import { TrustdeskError } from '@shared/errors/index';
import { Mirror } from '@store/mirror/mirror';
import { planDatings, type HeldSubject } from '@store/mirror/plan-dating';
import { isObject, parseJson } from '@trust/json';
import { sha256 } from '@trust/sha256';
import { checkLines } from './check-lines';
import { altered, FORMAT, Manifest, NEWLINE, Seal, SNAPSHOT_LIMITS, tooLarge, VERSION } from './format';
import { cutOff, inflateLines, notASnapshot } from './inflate-lines';

export interface ReadSnapshot {
  /** The SHA-256 of the file. */
  id: string;
  manifest: Manifest;
  seal: Seal;
}

interface Input {
  file: string;
  name: string;
  fileBytes: number;
  /** The new database that takes the records. It is worthless if this throws. */
  mirrorFile: string;
}

const BYTES_WORTH_A_THREAD = 1024 * 1024;
const SUBJECTS_AT_ONCE = 200;

function mapAhead<Item, Result>(
  { fileBytes }: Input,
  job: string,
  work: (item: Item) => Result,
  items: Iterable<Item> | AsyncIterable<Item>,
): AsyncIterable<Result> {
  return fileBytes < BYTES_WORTH_A_THREAD ? Readable.from(items).map(work) : mapInWorker<typeof work>(job, items);
}

function readManifest(line: Buffer, { name, fileBytes }: Input): Manifest {
  const value = line.length <= SNAPSHOT_LIMITS.manifestBytes ? parseJson(line.toString()) : undefined;
  if (!isObject(value) || value.format !== FORMAT) throw notASnapshot(name);
  if (typeof value.version === 'number' && value.version > VERSION) {
    const message = `${name} is a snapshot of version ${value.version}, and this Trustdesk reads version ${VERSION}.`;
    throw new TrustdeskError('SNAPSHOT_TOO_NEW', message);
  }
  const { data: manifest } = Manifest.safeParse(value);
  if (!manifest) throw altered(name, 'its manifest is incomplete');
  const limit = SNAPSHOT_LIMITS.inflatedBytes(fileBytes);
  if (manifest.bytes > limit) throw tooLarge(name, `it would inflate to more than ${limit} bytes`);
  return manifest;
}

function readSeal(line: Buffer, manifestLine: Buffer, name: string): Seal {
  const { data: seal } = Seal.safeParse(parseJson(line.toString()));
  if (seal?.manifestDigest !== sha256(manifestLine)) throw altered(name, 'its manifest does not match its seal');
  return seal;
}

/** The lines after the seal. It fills in `found`, and throws unless the lines are those that the manifest names. */
async function* sealedLines(input: Input, found: Partial<ReadSnapshot>, report: Report): AsyncGenerator<Buffer> {
  const { file, name } = input;
  const [fileHash, hash] = [createHash('sha256'), createHash('sha256')];
  const maxLineBytes = (): number => (found.seal ? SNAPSHOT_LIMITS.lineBytes : SNAPSHOT_LIMITS.manifestBytes);
  let head: { line: Buffer; manifest: Manifest } | undefined;
  let [bytes, pieces] = [0, 0];

  for await (let lines of inflateLines({ file, name, fileHash, maxLineBytes })) {
    while (!found.seal && lines.length > 0) {
      const line = lines.subarray(0, lines.indexOf(NEWLINE) + 1 || undefined);
      if (head) found.seal = readSeal(line, head.line, name);
      else head = { line, manifest: readManifest(line, input) };
      lines = lines.subarray(line.length);
    }
    if (!head || lines.length === 0) continue;
    hash.update(lines);
    bytes += lines.length;
    if (bytes > head.manifest.bytes) throw altered(name, 'it holds more than its manifest says');
    if (++pieces % 16 === 0) report({ message: 'Checking the snapshot', done: bytes, total: head.manifest.bytes });
    yield lines;
  }
  if (!head) throw notASnapshot(name);
  const { manifest } = head;
  if (bytes === 0) throw cutOff(name);
  if (bytes < manifest.bytes) throw altered(name, 'it holds less than its manifest says');
  if (hash.digest('hex') !== manifest.digest)
    throw altered(name, 'its records do not match the digest in its manifest');
  Object.assign(found, { id: fileHash.digest('hex'), manifest });
}

async function restore(
  { syncs, ledger, writer, records }: Mirror,
  input: Input,
  report: Report,
): Promise<ReadSnapshot> {
  const { name } = input;
  const found: Partial<ReadSnapshot> = {};
  let number = 2;
  for await (const checked of mapAhead(input, 'checkLines', checkLines, sealedLines(input, found, report))) {
    number += checked.count;
    if (checked.fault)
      throw checked.fault === 'cut-off' ? cutOff(name) : altered(name, `line ${number + 1} is no record`);
    for (const line of checked.progress) {
      if (line.kind === 'sync') syncs.restore(line.startedAt, line.finishedAt);
      else ledger.append([], line.value);
    }
    for (const event of checked.events) ledger.add(event);
    writer.restore(checked.versions);
  }
  const snapshot = found as ReadSnapshot;
  // Which ids count as revisions is the reader's own reckoning.
  if (!isDeepStrictEqual({ ...records.counts(), revisions: 0 }, { ...snapshot.manifest.counts, revisions: 0 })) {
    throw altered(name, 'its records do not match the counts in its manifest');
  }
  return snapshot;
}

function* heldSubjects({ ledger, dating }: Mirror, report: Report): Generator<HeldSubject[]> {
  const subjects = ledger.cursor() ? ledger.subjects() : [];
  for (let done = 0; done < subjects.length; done += SUBJECTS_AT_ONCE) {
    if (done % 5000 === 0) report({ message: 'Dating the records', done, total: subjects.length });
    yield subjects.slice(done, done + SUBJECTS_AT_ONCE).map((subject) => dating.held(subject));
  }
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

/**
 * Checks a stranger's file line by line, and builds a mirror of its records. All indexes and dates are computed afresh.
 * This thread alone uses the database, while a second does what needs none.
 */
export async function readSnapshot(input: Input, report: Report): Promise<ReadSnapshot> {
  const mirror = Mirror.open(input.mirrorFile);
  try {
    for (const pragma of ['journal_mode = MEMORY', 'cache_size = -131072', 'threads = 1'])
      mirror.database.pragma(pragma);
    mirror.database.exec('BEGIN');
    const keepIndexes = indexSwitch(mirror);
    keepIndexes(['record_by_key', 'attribute_by_parent']);
    const snapshot = await restore(mirror, input, report);
    keepIndexes(['record_by_key', 'event_by_record']);
    for await (const placements of mapAhead(input, 'planDatings', planDatings, heldSubjects(mirror, report))) {
      mirror.dating.apply(placements);
    }
    keepIndexes('all');
    mirror.database.exec('COMMIT');
    return snapshot;
  } finally {
    mirror.close();
  }
}
