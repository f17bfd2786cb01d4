import { createHash } from 'node:crypto';
import { stepsOf } from '@app/workspace/in-worker';
import { TrustdeskError } from '@shared/errors/index';
import { eventRow, type EventRow } from '@store/mirror/ledger-log';
import { restorable, type Restorable } from '@store/mirror/record-writer';
import { isObject, parseJson } from '@trust/json';
import { sha256 } from '@trust/sha256';
import { altered, FORMAT, Manifest, NEWLINE, Seal, SNAPSHOT_LIMITS, tooLarge, VERSION } from './format';
import { cutOff, inflateLines, notASnapshot } from './inflate-lines';
import { parseLine, type Line } from './parse-line';

export interface SnapshotFile {
  file: string;
  name: string;
  fileBytes: number;
}

export interface ReadSnapshot {
  /** The SHA-256 of the file. */
  id: string;
  manifest: Manifest;
  seal: Seal;
}

/** Some of a snapshot's lines, ready to be stored. */
export interface CheckedLines {
  progress: Extract<Line, { kind: 'sync' | 'ledger' }>[];
  events: EventRow[];
  versions: Restorable[];
}

/** `done` and `total` are bytes. */
export type CheckedPart = { lines: CheckedLines; done: number; total: number } | { snapshot: ReadSnapshot };

function readManifest(line: Buffer, { name, fileBytes }: SnapshotFile): Manifest {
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

function checkLines(texts: string[], faultAt: (index: number) => Error): CheckedLines {
  const checked: CheckedLines = { progress: [], events: [], versions: [] };
  texts.forEach((text, index) => {
    const line = parseLine(text);
    if (!line) throw faultAt(index);
    if (line.kind === 'sync' || line.kind === 'ledger') checked.progress.push(line);
    else if (line.kind === 'event') checked.events.push(eventRow(line.value));
    else checked.versions.push(restorable(line, line.since, line.lastSeen));
  });
  return checked;
}

/** Checks a stranger's file line by line. The `snapshot` comes last, and only if the lines are those that it names. */
export async function* checkSnapshot(input: SnapshotFile): AsyncGenerator<CheckedPart> {
  const { file, name } = input;
  const [fileHash, hash] = [createHash('sha256'), createHash('sha256')];
  let head: { line: Buffer; manifest: Manifest } | undefined;
  let seal: Seal | undefined;
  let [bytes, lineNumber] = [0, 3];
  const maxLineBytes = (): number => (seal ? SNAPSHOT_LIMITS.lineBytes : SNAPSHOT_LIMITS.manifestBytes);

  for await (let piece of inflateLines({ file, name, fileHash, maxLineBytes })) {
    while (!seal && piece.length > 0) {
      const line = piece.subarray(0, piece.indexOf(NEWLINE) + 1 || undefined);
      if (head) seal = readSeal(line, head.line, name);
      else head = { line, manifest: readManifest(line, input) };
      piece = piece.subarray(line.length);
    }
    if (!head || piece.length === 0) continue;
    hash.update(piece);
    bytes += piece.length;
    if (bytes > head.manifest.bytes) throw altered(name, 'it holds more than its manifest says');
    const isCutOff = piece.at(-1) !== NEWLINE;
    const texts = piece.toString('utf8', 0, piece.length - (isCutOff ? 0 : 1)).split('\n');
    const lines = checkLines(texts, (index) =>
      isCutOff ? cutOff(name) : altered(name, `line ${lineNumber + index} is no record`),
    );
    lineNumber += texts.length;
    yield { lines, done: bytes, total: head.manifest.bytes };
  }
  if (!head) throw notASnapshot(name);
  const { manifest } = head;
  if (!seal || bytes === 0) throw cutOff(name);
  if (bytes < manifest.bytes) throw altered(name, 'it holds less than its manifest says');
  if (hash.digest('hex') !== manifest.digest)
    throw altered(name, 'its records do not match the digest in its manifest');
  yield { snapshot: { id: fileHash.digest('hex'), manifest, seal } };
}

export const checkSnapshotStep = stepsOf(checkSnapshot);
