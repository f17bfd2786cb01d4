import type { Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { createGunzip } from 'node:zlib';
import { TrustdeskError } from '@shared/errors/index';
import { systemCodeOf } from '../../explain-error';
import { unreadable } from '../../files/user-files';
import { altered, tooLarge } from './format';

const CHUNK_BYTES = 256 * 1024;
const NEWLINE = 0x0a;

export interface Inflating {
  file: string;
  name: string;
  /** Is given the file's own bytes. */
  fileHash: Hash;
  maxLineBytes(): number;
}

export const notASnapshot = (name: string): TrustdeskError =>
  new TrustdeskError('SNAPSHOT_UNREADABLE', `${name} is not a Trustdesk snapshot.`);

export const cutOff = (name: string): TrustdeskError =>
  new TrustdeskError('SNAPSHOT_CUT_OFF', `${name} is cut off: its end is missing.`);

/** The lines of a gzip file, each with its line feed, a chunk's worth at a time. */
export async function* inflateLines({ file, name, fileHash, maxLineBytes }: Inflating): AsyncGenerator<Buffer[]> {
  const source = createReadStream(file, { highWaterMark: CHUNK_BYTES });
  const inflated = createGunzip({ chunkSize: CHUNK_BYTES });
  let isGzip: boolean | undefined;
  source.on('data', (chunk) => {
    isGzip ??= chunk[0] === 0x1f && (chunk[1] ?? 0x8b) === 0x8b;
    fileHash.update(chunk);
  });
  source.on('error', (error) => inflated.destroy(unreadable(name, error))).pipe(inflated);

  let pending: Buffer[] = [];
  let pendingBytes = 0;
  try {
    for await (const chunk of inflated as AsyncIterable<Buffer>) {
      const lines: Buffer[] = [];
      let start = 0;
      for (let end = chunk.indexOf(NEWLINE); end >= 0; start = end + 1, end = chunk.indexOf(NEWLINE, start)) {
        const tail = chunk.subarray(start, end + 1);
        lines.push(pendingBytes > 0 ? Buffer.concat([...pending, tail]) : tail);
        [pending, pendingBytes] = [[], 0];
      }
      yield lines;
      pending.push(chunk.subarray(start));
      pendingBytes += chunk.length - start;
      if (pendingBytes > maxLineBytes()) throw tooLarge(name, `it has a line of more than ${maxLineBytes()} bytes`);
    }
  } catch (error) {
    const code = systemCodeOf(error) ?? '';
    if (!code.startsWith('Z_')) throw error;
    if (!isGzip) throw notASnapshot(name);
    throw code === 'Z_BUF_ERROR' ? cutOff(name) : altered(name, 'its compressed data does not check out');
  } finally {
    source.destroy();
  }
  if (inflated.bytesWritten < source.bytesRead) throw altered(name, 'something follows its end');
  if (pendingBytes > 0) yield [Buffer.concat(pending)];
}
