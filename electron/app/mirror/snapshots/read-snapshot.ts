import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Report } from '@app/workspace/in-worker';
import { TrustdeskError } from '@shared/errors/index';
import { Mirror } from '@store/mirror/mirror';
import { LATEST } from '@store/mirror/records';
import { isObject, parseJson } from '@trust/json';
import { sha256 } from '../read-record';
import { altered, FORMAT, Manifest, parseLine, Seal, SNAPSHOT_LIMITS, tooLarge, VERSION } from './format';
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

async function restore(mirror: Mirror, input: Input, report: Report): Promise<ReadSnapshot> {
  const { file, name } = input;
  const [fileHash, hash] = [createHash('sha256'), createHash('sha256')];
  let head: { line: Buffer; manifest: Manifest } | undefined;
  let seal: Seal | undefined;
  let [bytes, number] = [0, 0];
  const maxLineBytes = (): number => (seal ? SNAPSHOT_LIMITS.lineBytes : SNAPSHOT_LIMITS.manifestBytes);

  for await (const lines of inflateLines({ file, name, fileHash, maxLineBytes })) {
    for (const text of lines) {
      number++;
      if (!head) head = { line: text, manifest: readManifest(text, input) };
      else if (!seal) seal = readSeal(text, head.line, name);
      else {
        hash.update(text);
        bytes += text.length;
        if (bytes > head.manifest.bytes) throw altered(name, 'it holds more than its manifest says');
        const line = parseLine(text.toString());
        if (!line) throw text.at(-1) === 0x0a ? altered(name, `line ${number} is no record`) : cutOff(name);
        if (line.kind === 'sync') mirror.syncs.restore(line.startedAt, line.finishedAt);
        else if (line.kind === 'ledger') mirror.ledger.append([], line.value);
        else if (line.kind === 'event') mirror.ledger.add(line.value);
        else mirror.writer.restore(line, line.since, line.lastSeen);
        if (number % 5000 === 0) report({ message: 'Checking the snapshot', done: bytes, total: head.manifest.bytes });
      }
    }
  }
  if (!head) throw notASnapshot(name);
  const { manifest } = head;
  if (!seal || bytes === 0) throw cutOff(name);
  if (bytes < manifest.bytes) throw altered(name, 'it holds less than its manifest says');
  if (hash.digest('hex') !== manifest.digest)
    throw altered(name, 'its records do not match the digest in its manifest');
  // Which ids count as revisions is the reader's own reckoning.
  if (!isDeepStrictEqual({ ...mirror.records.counts(), revisions: 0 }, { ...manifest.counts, revisions: 0 })) {
    throw altered(name, 'its records do not match the counts in its manifest');
  }
  return { id: fileHash.digest('hex'), manifest, seal };
}

/** Checks a stranger's file line by line, and builds a mirror of its records. All indexes are computed afresh. */
export async function readSnapshot(input: Input, report: Report): Promise<ReadSnapshot> {
  const mirror = Mirror.open(input.mirrorFile);
  try {
    for (const pragma of ['journal_mode = MEMORY', 'cache_size = -262144']) mirror.database.pragma(pragma);
    mirror.database.exec('BEGIN');
    // An index is built faster at once than row by row. These two are asked while the records come in.
    const postponed = mirror
      .prepare<{ name: string; sql: string }>(
        "SELECT name, sql FROM sqlite_schema WHERE sql LIKE 'CREATE INDEX%' AND name NOT IN ('record_by_key', 'attribute_by_parent')",
      )
      .all();
    for (const { name } of postponed) mirror.database.exec(`DROP INDEX ${name}`);
    const snapshot = await restore(mirror, input, report);
    for (const { sql } of postponed) mirror.database.exec(sql);
    const { ledger, dating } = mirror;
    if (ledger.cursor()) for (const subject of [...ledger.due(LATEST), ...ledger.unnamed()]) dating.date(subject);
    mirror.database.exec('COMMIT');
    return snapshot;
  } finally {
    mirror.close();
  }
}
