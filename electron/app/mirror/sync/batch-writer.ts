import { unwatchedTask } from '@app/workspace/context';
import { startJobThread, type JobThread } from '@app/workspace/in-worker';
import { TrustdeskError } from '@shared/errors/index';
import type { Mirror } from '@store/mirror/mirror';
import { storeBatch, type Batch, type storeInThread } from './store-batches';

/** Stores what one sync reads. Cancelling does not stop it: what was read is kept. */
export class BatchWriter {
  #thread: Promise<JobThread> | undefined;
  #isClosed = false;

  constructor(private readonly mirror: Mirror) {}

  /** Bulk goes to another thread, in order, so that the disk holds up neither the requests nor the console. */
  async write(batch: Batch, isBulk: boolean): Promise<void> {
    if (this.#isClosed) throw new TrustdeskError('CANCELLED', 'Cancelled.');
    if (!isBulk) return storeBatch(this.mirror, batch);
    const thread = await (this.#thread ??= startJobThread(unwatchedTask()));
    await thread.run<typeof storeInThread>('storeInThread', { file: this.mirror.file, batch });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const thread = await this.#thread;
    await thread?.run<typeof storeInThread>('storeInThread', { file: this.mirror.file }).finally(thread.stop);
  }
}
