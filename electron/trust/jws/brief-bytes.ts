import { Buffer } from 'node:buffer';

const scratch = Buffer.allocUnsafeSlow(64 * 1024);

/** Bytes that the next call overwrites. A presentation is too long for Node's pool, and allocating for each is slow. */
export function briefBytes(text: string, encoding: 'base64url' | 'latin1'): Buffer {
  return text.length > scratch.length
    ? Buffer.from(text, encoding)
    : scratch.subarray(0, scratch.write(text, encoding));
}
