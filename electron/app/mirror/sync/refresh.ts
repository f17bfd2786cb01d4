import type { Context } from '@app/workspace/context';
import { recordKey, type RecordKey } from '@store/mirror/records';
import { ebsiReader } from '../clients';
import { mirrorOf } from '../mirror-database';
import { readDocument } from '../read-record';
import { recorder } from '../recorder';
import { readIssuer } from './read-issuer';
import { Reading } from './reading';

/** Reads a few things outside a sync. If one cannot be had, it throws and stores nothing. */
export async function readIntoMirror(context: Context, read: (reading: Reading) => Promise<unknown>): Promise<void> {
  const now = (): number => context.now().getTime();
  recorder(context).flush();
  const reading = new Reading({ reader: ebsiReader(context), records: mirrorOf(context).records, now }, 'nothing');
  await read(reading);
  mirrorOf(context).writer.observe(reading.observations, now());
}

export function readCurrentDocument(reading: Reading, did: string): Promise<void> {
  const key: RecordKey<'did'> = recordKey('did', did);
  return reading.read(key, () => readDocument(reading.source.reader, key));
}

const REQUESTS_AT_ONCE = 16;

/** Revoking a key that had already ended changes what is said of the past, and leaves today's document as it is. */
export async function refreshPastKeys(context: Context, did: string): Promise<void> {
  const held = mirrorOf(context).records.ofDid('did-at', did);
  while (held.length > 0) {
    const keys = held.splice(0, REQUESTS_AT_ONCE).map(({ item }) => recordKey('did-at', did, item));
    await readIntoMirror(context, (reading) =>
      Promise.all(keys.map((key) => reading.read(key, () => readDocument(reading.source.reader, key)))),
    );
  }
}

export function refreshOrganisation(context: Context, did: string): Promise<void> {
  return readIntoMirror(context, (reading) =>
    Promise.all([readIssuer(reading, did), readCurrentDocument(reading, did)]),
  );
}
