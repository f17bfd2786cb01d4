import { Buffer } from 'node:buffer';
import { gunzipSync, gzipSync, inflateSync } from 'node:zlib';
import { TrustdeskError } from '@shared/errors/index';
import { LIMITS } from '../limits';

export type StatusListKind = 'StatusList2021' | 'BitstringStatusList';
export type StatusPurpose = 'revocation' | 'suspension';

/** The least that the standards allow: in a shorter list, asking for it says too much about whom one checks. */
export const STATUS_LIST_LENGTH = 131_072;

/** `length` bits, with the given indexes set. */
export function createBitstring(setIndexes: Iterable<number> = [], length = STATUS_LIST_LENGTH): Uint8Array {
  const bits = new Uint8Array(Math.ceil(length / 8));
  for (const index of setIndexes) {
    if (readBit(bits, index) === undefined) throw new RangeError(`Index ${index} is outside a list of ${length}.`);
    bits[index >>> 3] = (bits[index >>> 3] ?? 0) | (0x80 >>> (index % 8));
  }
  return bits;
}

/** Index 0 is the top bit of the first byte. Undefined past the end. */
export function readBit(bits: Uint8Array, index: number): boolean | undefined {
  const byte = Number.isSafeInteger(index) ? bits[Math.floor(index / 8)] : undefined;
  return byte === undefined ? undefined : (byte & (0x80 >>> (index % 8))) !== 0;
}

export function encodeBitstring(bits: Uint8Array, kind: StatusListKind = 'StatusList2021'): string {
  const zipped = gzipSync(bits);
  // EBSI's libraries read a StatusList2021 in the standard alphabet only.
  return kind === 'BitstringStatusList'
    ? `u${zipped.toString('base64url')}`
    : zipped.toString('base64').replace(/=+$/, '');
}

/** Reads base64url, padded base64 and multibase. Throws `STATUS_LIST_INVALID`. */
export function decodeBitstring(encodedList: string): Uint8Array {
  return inflate(encodedList.replace(/^u/, ''), gunzipSync);
}

/** The zlib form, which IETF token status lists and RevocationList2020 use. */
export function decodeDeflatedList(encoded: string): Uint8Array {
  return inflate(encoded, inflateSync);
}

export function isConformingEncoding(encodedList: string, kind: StatusListKind): boolean {
  return kind === 'BitstringStatusList' ? /^u[\w-]+$/.test(encodedList) : /^[^u][^=]*$/.test(encodedList);
}

function inflate(encoded: string, decompress: typeof gunzipSync): Uint8Array {
  if (!/^[\w+/-]+={0,2}$/.test(encoded)) throw new TrustdeskError('STATUS_LIST_INVALID', 'Its bits are not in base64.');
  try {
    return decompress(Buffer.from(encoded, 'base64'), { maxOutputLength: LIMITS.statusListBytes });
  } catch (cause) {
    const message =
      cause instanceof RangeError
        ? `It inflates to more than ${LIMITS.statusListBytes / 1024 / 1024} MiB.`
        : 'Its bits cannot be decompressed.';
    throw new TrustdeskError('STATUS_LIST_INVALID', message, { cause });
  }
}
