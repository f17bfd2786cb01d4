import { on } from 'node:events';
import type { MessagePort } from 'node:worker_threads';
import { Mirror } from '@store/mirror/mirror';
import type { Observation } from '@store/mirror/records';
import type { StepMark } from '@store/mirror/sync-log';

export interface Batch {
  observations: Observation[];
  marks: [step: string, mark: StepMark][];
  now: number;
}

/** Each step is stored together with the mark that it is done, so a crash repeats none and skips none. */
export function storeBatch(mirror: Mirror, { observations, marks, now }: Batch): void {
  mirror.transaction(() => {
    mirror.writer.observe(observations, now);
    for (const [step, mark] of marks) mirror.syncs.markStep(step, mark);
  });
}

/** Runs in a worker. It answers each batch once that is stored, and ends at `null`. */
export async function storeBatches({ file, port }: { file: string; port: MessagePort }): Promise<void> {
  const mirror = Mirror.open(file);
  try {
    // A checkpoint waits for the disk, and copies a page once however often it was written.
    for (const pragma of ['cache_size = -65536', 'wal_autocheckpoint = 8192']) mirror.database.pragma(pragma);
    for await (const [batch] of on(port, 'message') as AsyncIterable<[Batch | null]>) {
      if (!batch) return;
      storeBatch(mirror, batch);
      port.postMessage(null);
    }
  } finally {
    port.close();
    mirror.close();
  }
}
