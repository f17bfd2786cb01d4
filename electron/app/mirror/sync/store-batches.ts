import { on } from 'node:events';
import type { MessagePort } from 'node:worker_threads';
import { Mirror } from '@store/mirror/mirror';
import type { Observation } from '@store/mirror/records';

export interface Batch {
  observations: Observation[];
  now: number;
}

/** Runs in a worker. It answers each batch once that is stored, and ends at `null`. */
export async function storeBatches({ file, port }: { file: string; port: MessagePort }): Promise<void> {
  const mirror = Mirror.open(file);
  try {
    // A checkpoint waits for the disk, and copies a page once however often it was written.
    for (const pragma of ['cache_size = -65536', 'wal_autocheckpoint = 8192']) mirror.database.pragma(pragma);
    for await (const [batch] of on(port, 'message') as AsyncIterable<[Batch | null]>) {
      if (!batch) return;
      mirror.writer.observe(batch.observations, batch.now);
      port.postMessage(null);
    }
  } finally {
    port.close();
    mirror.close();
  }
}
