import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Report } from '@app/workspace/in-worker';
import { Mirror } from '@store/mirror/mirror';
import type { Manifest } from './format';

const CHUNK_CHARACTERS = 256 * 1024;

export interface DatedHash {
  hash: string;
  at: string;
  seenAt: string;
}

function* linesOf({ syncs, records, ledger }: Mirror, timestamps: DatedHash[], report: Report): Generator<string> {
  const unfinished = syncs.isMidChange() ? syncs.unfinished() : undefined;
  for (const { startedAt, finishedAt } of [...syncs.finished(), ...(unfinished ? [unfinished] : [])]) {
    yield `${JSON.stringify({ kind: 'sync', startedAt, finishedAt })}\n`;
  }
  const cursor = ledger.cursor();
  if (cursor) yield `${JSON.stringify({ kind: 'ledger', value: cursor })}\n`;
  for (const event of ledger.events())
    yield `${JSON.stringify({ kind: 'event', value: { ...event, id: undefined } })}\n`;
  const total = records.lastId();
  for (const { id, kind, did, item, since, lastSeen, value } of records.everyRow()) {
    // The value is JSON already.
    yield `${JSON.stringify({ kind, did, item, since, lastSeen }).slice(0, -1)},"value":${value}}\n`;
    if (id % 5000 === 0) report({ message: 'Writing the snapshot', done: id, total });
  }
  for (const { hash: item, at, seenAt } of timestamps) {
    const since = Date.parse(seenAt);
    yield `${JSON.stringify({ kind: 'timestamp', did: '', item, since, lastSeen: since, value: { at } })}\n`;
  }
}

/** Compresses every record of a mirror into a file, as they stand at one instant. */
export async function writeRecords(
  { mirrorFile, file, timestamps }: { mirrorFile: string; file: string; timestamps: DatedHash[] },
  report: Report,
): Promise<Pick<Manifest, 'counts' | 'bytes' | 'digest'>> {
  const hash = createHash('sha256');
  let bytes = 0;

  function* chunks(mirror: Mirror): Generator<Buffer> {
    let text = '';
    const take = (): Buffer => {
      const chunk = Buffer.from(text);
      hash.update(chunk);
      bytes += chunk.length;
      text = '';
      return chunk;
    };
    for (const line of linesOf(mirror, timestamps, report)) {
      text += line;
      if (text.length >= CHUNK_CHARACTERS) yield take();
    }
    yield take();
  }

  return Mirror.read(mirrorFile, async (mirror) => {
    const counts = mirror.records.counts();
    const gzip = createGzip({ level: 4, chunkSize: CHUNK_CHARACTERS });
    await pipeline(chunks(mirror), gzip, createWriteStream(file, { mode: 0o600 }));
    return { counts, bytes, digest: hash.digest('hex') };
  });
}
