import type { FileHandle } from 'node:fs/promises';
import { promisify } from 'node:util';
import { deflate, inflate } from 'node:zlib';
import { z } from 'zod';
import { TrustdeskError } from '@shared/errors/index';
import { parseJson } from '@trust/json';
import { sha256 } from '@trust/sha256';
import { decrypt, Derivation, deriveKey, encrypt, newDerivation } from './encryption';
import { assertKnownVersion } from './key-files';
import { decodeKey } from './key-store';
import type { PrivateKey } from './private-key';
import { encodeKey } from './secrets';

// A line of JSON, then boxes, each after its length. A box's label holds the hash of that line and the box's number,
// and the last box says that it is the last, so nothing can be changed, reordered or cut off unnoticed.

export const MAX_CHUNK_BYTES = 1024 * 1024;
const MAX_BOX_BYTES = 2 * MAX_CHUNK_BYTES;
const MAX_HEADER_BYTES = 1024;
const FORMAT = 'trustdesk-backup';

/** `data` belongs to the last `file` before it. */
export type ArchiveItem =
  | { kind: 'manifest'; json: unknown }
  | { kind: 'key'; key: PrivateKey }
  | { kind: 'file'; path: string }
  | { kind: 'data'; bytes: Uint8Array };

const KINDS = ['end', 'manifest', 'key', 'file', 'data'] as const;
const Envelope = z.object({ format: z.literal(FORMAT), version: z.int() });
const Header = z.object({ version: z.literal(1), derivation: Derivation });

const labelOf = (header: Uint8Array, index: number): string => `${sha256(header)}/${index}`;

async function encode(item: ArchiveItem): Promise<Uint8Array> {
  switch (item.kind) {
    case 'manifest':
      return Buffer.from(JSON.stringify(item.json));
    case 'key':
      return Buffer.from(encodeKey(item.key));
    case 'file':
      return Buffer.from(item.path);
    case 'data':
      return promisify(deflate)(item.bytes, { level: 3 });
  }
}

async function decode(kind: ArchiveItem['kind'], body: Buffer): Promise<ArchiveItem> {
  switch (kind) {
    case 'manifest':
      return { kind, json: parseJson(body.toString()) };
    case 'key':
      return { kind, key: decodeKey(body.toString(), 'A key in the backup') };
    case 'file':
      return { kind, path: body.toString() };
    case 'data':
      return { kind, bytes: await promisify(inflate)(body, { maxOutputLength: MAX_CHUNK_BYTES }) };
  }
}

export async function* writeArchive(passphrase: string, items: AsyncIterable<ArchiveItem>): AsyncGenerator<Uint8Array> {
  const derivation = newDerivation(passphrase);
  const header = Buffer.from(`${JSON.stringify({ format: FORMAT, version: 1, derivation })}\n`);
  const key = await deriveKey(passphrase, derivation);
  let index = 0;
  const frame = (kind: (typeof KINDS)[number], body: Uint8Array): Buffer => {
    const box = encrypt(key, Buffer.concat([Buffer.of(KINDS.indexOf(kind)), body]), labelOf(header, index++));
    const length = Buffer.alloc(4);
    length.writeUInt32BE(box.length);
    return Buffer.concat([length, box]);
  };
  yield header;
  for await (const item of items) yield frame(item.kind, await encode(item));
  yield frame('end', new Uint8Array());
}

async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

async function readHeader(file: FileHandle, name: string): Promise<{ header: Buffer; derivation: Derivation }> {
  const start = await readAt(file, 0, MAX_HEADER_BYTES);
  const header = start.subarray(0, start.indexOf('\n') + 1);
  const json = parseJson(header.toString());
  const version = Envelope.safeParse(json).data?.version ?? 0;
  assertKnownVersion(name, version);
  const derivation = version === 1 ? Header.safeParse(json).data?.derivation : undefined;
  if (derivation) return { header, derivation };
  throw new TrustdeskError(
    'BACKUP_INVALID',
    `${name} is ${start.includes(FORMAT) ? 'damaged' : 'not a Trustdesk backup'}.`,
  );
}

/** Only a reading that runs to its end has shown the archive to be whole. */
export async function* readArchive(file: FileHandle, name: string, passphrase: string): AsyncGenerator<ArchiveItem> {
  const { header, derivation } = await readHeader(file, name);
  const key = await deriveKey(passphrase, derivation);
  const damaged = (how: string): TrustdeskError => new TrustdeskError('BACKUP_INVALID', `${name} is ${how}.`);
  for (let index = 0, position = header.length; ; index++) {
    const prefix = await readAt(file, position, 4);
    if (prefix.length < 4) throw damaged('cut off');
    const length = prefix.readUInt32BE();
    if (length > MAX_BOX_BYTES) throw damaged('damaged');
    const box = await readAt(file, position + 4, length);
    if (box.length < length) throw damaged('cut off');
    position += 4 + length;

    const plaintext = decrypt(key, box, labelOf(header, index));
    if (!plaintext && index === 0) {
      throw new TrustdeskError('PASSPHRASE_WRONG', `That passphrase does not open ${name}, or its start is damaged.`);
    }
    const kind = plaintext && KINDS[plaintext[0] ?? -1];
    if (!plaintext || !kind) throw damaged('damaged');
    if (kind === 'end') return;
    yield await decode(kind, plaintext.subarray(1));
  }
}
