import type { Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { PassThrough, type Transform } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { unreadable } from '@app/workspace/files/user-files';
import { systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { altered, NEWLINE, tooLarge } from './format';

const CHUNK_BYTES = 512 * 1024;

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

async function isGzip(file: string): Promise<boolean> {
  const start = await buffer(createReadStream(file, { end: 1 }));
  return start[0] === 0x1f && (start[1] ?? 0x8b) === 0x8b;
}

/** Some browsers and mail programs unpack a file on its way, so plain text is taken too. */
async function inflaterFor(file: string): Promise<Transform & { bytesWritten?: number }> {
  return (await isGzip(file)) ? createGunzip({ chunkSize: CHUNK_BYTES }) : new PassThrough();
}

/** A file in pieces that end with a line feed, and then whatever follows the last. */
export async function* inflateLines({ file, name, fileHash, maxLineBytes }: Inflating): AsyncGenerator<Buffer> {
  const inflated = await inflaterFor(file);
  const source = createReadStream(file, { highWaterMark: CHUNK_BYTES });
  source.on('data', (chunk) => fileHash.update(chunk));
  source.on('error', (error) => inflated.destroy(unreadable(name, error))).pipe(inflated);

  let pending: Buffer[] = [];
  let pendingBytes = 0;
  let hasLine = false;
  try {
    for await (const chunk of inflated as AsyncIterable<Buffer>) {
      const end = chunk.lastIndexOf(NEWLINE) + 1;
      if (end > 0) {
        yield Buffer.concat([...pending, chunk.subarray(0, end)]);
        [pending, pendingBytes, hasLine] = [[], 0, true];
      }
      pending.push(chunk.subarray(end));
      pendingBytes += chunk.length - end;
      if (pendingBytes <= maxLineBytes()) continue;
      const isForeign = inflated instanceof PassThrough && !hasLine;
      throw isForeign ? notASnapshot(name) : tooLarge(name, `it has a line of more than ${maxLineBytes()} bytes`);
    }
  } catch (error) {
    const code = systemCodeOf(error);
    if (!code.startsWith('Z_')) throw error;
    throw code === 'Z_BUF_ERROR' ? cutOff(name) : altered(name, 'its compressed data does not check out');
  } finally {
    source.destroy();
  }
  if ((inflated.bytesWritten ?? Infinity) < source.bytesRead) throw altered(name, 'something follows its end');
  if (pendingBytes > 0) yield Buffer.concat(pending);
}
