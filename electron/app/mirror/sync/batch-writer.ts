import { once } from 'node:events';
import { MessageChannel } from 'node:worker_threads';
import { unwatchedTask } from '@app/workspace/context';
import { inWorker } from '@app/workspace/in-worker';
import type { Mirror } from '@store/mirror/mirror';
import type { Batch, storeBatches } from './store-batches';

export interface BatchWriter {
  /** Resolves when more may be written, which may be before this batch is stored. */
  write(batch: Batch): Promise<void>;
  /** Resolves when everything is stored. */
  close(): Promise<void>;
}

const MAX_BATCHES_AHEAD = 16;

export function writerHere(mirror: Mirror): BatchWriter {
  return {
    write: async ({ observations, now }) => mirror.writer.observe(observations, now),
    close: async () => undefined,
  };
}

/** Keeps the disk from holding up the requests, and the console. Cancelling does not stop it: what was read is kept. */
export function writerInWorker({ file }: Mirror): BatchWriter {
  const { port1: port, port2: theirs } = new MessageChannel();
  const finished = inWorker<typeof storeBatches>('storeBatches', { file, port: theirs }, unwatchedTask(), [theirs]);
  let hasFailed = false;
  let ahead = 0;
  finished.catch(() => (hasFailed = true));
  port.setMaxListeners(0);
  port.on('message', () => ahead--);
  return {
    async write(batch) {
      port.postMessage(batch);
      ahead++;
      while (hasFailed || ahead > MAX_BATCHES_AHEAD) await Promise.race([finished, once(port, 'message')]);
    },
    close() {
      port.postMessage(null);
      return finished.finally(() => port.close());
    },
  };
}
