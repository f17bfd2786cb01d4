import type { LedgerCursor, LedgerEvent } from '@shared/ledger-events';
import { Mirror } from '@store/mirror/mirror';
import type { Observation } from '@store/mirror/records';
import { isReflected } from '@store/mirror/timelines';

/** With `isDated`, the logs are all stored, and a DID whose document is among the observations has been read whole. */
export type Batch =
  { observations: Observation[]; now: number; isDated: boolean } | { events: LedgerEvent[]; cursor: LedgerCursor };

/** What the records reflect is no longer due. The end of the sync sees to the rest. */
function dateRecordsOf(mirror: Mirror, did: string): void {
  for (const subject of mirror.ledger.newlyDueOf(did)) {
    if (isReflected(mirror, subject, mirror.dating.date(subject))) mirror.ledger.clearNewlyDue(subject);
  }
}

export function storeBatch(mirror: Mirror, batch: Batch): void {
  if ('events' in batch) return mirror.transaction(() => mirror.ledger.append(batch.events, batch.cursor));
  mirror.writer.observe(batch.observations, batch.now);
  const documents = batch.isDated ? batch.observations.filter(({ kind }) => kind === 'did') : [];
  if (documents.length > 0) mirror.transaction(() => documents.forEach(({ did }) => dateRecordsOf(mirror, did)));
}

let opened: Mirror | undefined;

/** Runs in a thread that serves one sync, and keeps the mirror open until it is called without a batch. */
export function storeInThread({ file, batch }: { file: string; batch?: Batch }): void {
  if (!batch) return opened?.close();
  if (!opened) {
    opened = Mirror.open(file);
    // A checkpoint waits for the disk, and copies a page once however often it was written.
    for (const pragma of ['cache_size = -65536', 'wal_autocheckpoint = 8192']) opened.database.pragma(pragma);
  }
  storeBatch(opened, batch);
}
