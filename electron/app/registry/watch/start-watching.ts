import { setTimeout as sleep } from 'node:timers/promises';
import type { Task } from '@shared/progress';
import { plural, revealInvisible } from '@shared/text';
import type { Context } from '../../context';
import { mirrorOf } from '../mirror-database';
import { isSyncRunning } from '../sync/sync-lock';
import type { News } from './news';

export const DEFAULT_INTERVAL_SECONDS = 900;

const POLL_MS = 1000;
/** An audit of a large registry takes every core, so the watcher's own may fill only a tenth of the time. */
const REST_FACTOR = 9;

function intervalMs({ env }: Context): number {
  const seconds = Number(env.TRUSTDESK_WATCH_SECONDS || Number.NaN);
  return (seconds >= 0 ? seconds : DEFAULT_INTERVAL_SECONDS) * 1000;
}

function announce(context: Context, { changes, findings }: News): void {
  const first = findings[0] ?? (changes[0] && { ...changes[0].subject, message: changes[0].message });
  if (!first) return;
  const counts = [
    findings.length > 0 && plural(findings.length, 'new critical finding'),
    changes.length > 0 && `${plural(changes.length, 'change')} by others`,
  ];
  const body = revealInvisible([first.name ?? first.did, first.message].filter(Boolean).join(': '));
  context.emit({ type: 'notice', title: `${counts.filter(Boolean).join(' and ')} on ${context.network.name}`, body });
}

class Watch {
  #syncTriedAt = -Infinity;
  #shown: string | undefined;
  #judged: string | undefined;
  #restUntil = 0;

  constructor(
    private readonly context: Context,
    private readonly task: Task,
    private readonly interval: number,
  ) {}

  async turn(): Promise<void> {
    const { context, task } = this;
    const { syncs, records } = mirrorOf(context);
    const last = syncs.lastFinished();
    const state = JSON.stringify([records.lastId(), last?.id, syncs.unfinished()?.error]);
    // Another process may have synced.
    if (this.#shown !== undefined && state !== this.#shown && !isSyncRunning(context))
      context.emit({ type: 'changed' });
    if (!isSyncRunning(context)) this.#shown = state;
    if (this.interval === 0) return;

    const { beginWatching, takeNews } = await import('./news');
    const age = context.now().getTime() - (last?.finishedAt ?? 0);
    if ((age < 0 || age >= this.interval) && performance.now() - this.#syncTriedAt >= this.interval) {
      const { ensureSynced, syncMirror } = await import('../sync/sync-mirror');
      beginWatching(context, 'console');
      await (last ? syncMirror(context, {}, task) : ensureSynced(context, task)).finally(
        () => (this.#syncTriedAt = performance.now()),
      );
    } else if (last && state !== this.#judged && performance.now() >= this.#restUntil && !isSyncRunning(context)) {
      const startedAt = performance.now();
      this.#judged = state;
      announce(context, await takeNews(context, 'console', task));
      this.#restUntil = performance.now() + (performance.now() - startedAt) * REST_FACTOR;
      context.emit({ type: 'changed' });
    }
  }
}

/** Syncs on a schedule while a console is open, and tells of what others changed and of new critical findings. */
export function startWatching(context: Context): void {
  const closing = new AbortController();
  const { signal } = closing;
  const watch = new Watch(context, { signal, progress: () => undefined }, intervalMs(context));
  const done = (async () => {
    while (!signal.aborted) {
      // Being offline is no news. The mirror's status keeps the reason, and the screens show it.
      await watch.turn().catch(() => undefined);
      await sleep(POLL_MS, undefined, { signal, ref: false }).catch(() => undefined);
    }
  })();
  context.onClose(() => {
    closing.abort();
    return done;
  });
}
