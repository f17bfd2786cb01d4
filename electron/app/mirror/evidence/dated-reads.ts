import { LRUCache } from 'lru-cache';
import { unwatchedTask, type Context } from '@app/workspace/context';
import type { LogSubject } from '@store/mirror/ledger-log';
import { ebsiReader } from '../clients';
import { mirrorOf } from '../mirror-database';
import { recorder } from '../recorder';
import { openLedger } from '../sync/follow-ledger';
import { readAttributes } from '../sync/read-issuer';
import { readIntoMirror } from '../sync/refresh';
import { withSyncLock } from '../sync/sync-lock';

/** The links of one token are read within this time, and share one reading of the logs. */
const MIN_REUSE_MS = 1000;

/** Brings into the mirror what a verdict about the past needs, so that it does not have to wait for a sync. */
export class DatedReads {
  readonly #done = new LRUCache<string, { askedAt: number; work: Promise<void> }>({ max: 10_000 });

  constructor(
    private readonly context: Context,
    private readonly reuseMs = 0,
  ) {}

  /** Never rejects: without the logs, the mirror knows only when it looked, and says so. */
  date(subject: LogSubject, moment: Date): Promise<void> {
    return this.#once(`${subject.kind} ${subject.name}`, moment, this.reuseMs, async () => {
      const { context } = this;
      await this.logs(moment);
      recorder(context).flush();
      if (subject.kind === 'attribute')
        await readIntoMirror(context, (reading) => readAttributes(reading, subject.name));
      const mirror = mirrorOf(context);
      if (mirror.ledger.cursor()) mirror.transaction(() => mirror.dating.date(subject));
    });
  }

  /** Reads the logs, unless that was done lately and after the moment. */
  logs(moment: Date): Promise<void> {
    return this.#once('logs', moment, Math.max(this.reuseMs, MIN_REUSE_MS), () => {
      const { context } = this;
      const task = unwatchedTask();
      return withSyncLock(context, task, async () =>
        (await openLedger(context, mirrorOf(context), ebsiReader(context))).readLogs(task),
      );
    });
  }

  #once(key: string, moment: Date, maxAgeMs: number, start: () => Promise<void>): Promise<void> {
    const now = this.context.now().getTime();
    const held = this.#done.get(key);
    if (held && held.askedAt > moment.getTime() && now - held.askedAt < maxAgeMs) return held.work;
    const work = start().catch(() => undefined);
    this.#done.set(key, { askedAt: now, work });
    return work;
  }
}
