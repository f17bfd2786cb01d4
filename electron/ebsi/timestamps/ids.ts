import { bytesOfHex } from '@trust/records';
import { sha256 } from '@trust/sha256';

/** The multihash prefix of a SHA-256 digest. In REST a timestamp's id has it, and a record's does not. */
const SHA256_PREFIX = '1220';

/** Of the hash's bytes, whatever its algorithm. */
export const timestampIdOf = (hash: string): string => `0x${sha256(bytesOfHex(hash))}`;

export const restTimestampId = (id: string): string =>
  `u${bytesOfHex(SHA256_PREFIX + id.slice(2)).toString('base64url')}`;
export const restRecordId = (id: string): string => `u${bytesOfHex(id).toString('base64url')}`;

function idIn(text: unknown, prefix: string): string | undefined {
  if (typeof text !== 'string' || !/^u[\w-]+$/.test(text)) return undefined;
  const digits = Buffer.from(text.slice(1), 'base64url').toString('hex');
  return digits.length === prefix.length + 64 && digits.startsWith(prefix) ? `0x${digits.slice(-64)}` : undefined;
}

export const readTimestampId = (text: unknown): string | undefined => idIn(text, SHA256_PREFIX);
export const readRecordId = (text: unknown): string | undefined => idIn(text, '');
