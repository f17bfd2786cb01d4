import { setTimeout as sleep } from 'node:timers/promises';
import { mirrorOf } from '@app/mirror/mirror-database';
import { followHead, HEAD_POLL_MS } from '@app/mirror/sync/follow-head';
import { isSyncRunning } from '@app/mirror/sync/sync-lock';
import { ensureSynced, syncMirror } from '@app/mirror/sync/sync-mirror';
import type { Context, Task } from '@app/workspace/context';
import { AUDIT_RULES } from '@shared/audit';
import { plural, revealInvisible } from '@shared/text';
import { beginWatching, takeNews, type News } from './news';

const DEFAULT_INTERVAL_SECONDS = 900;

const POLL_MS = 1000;
/** An audit of a large registry takes every core, so the watcher's own may fill only a tenth of the time. */
const REST_FACTOR = 9;

function intervalMs({ env }: Context): number {
  const seconds = Number(env.TRUSTDESK_WATCH_SECONDS || Number.NaN);
  return (seconds >= 0 ? seconds : DEFAULT_INTERVAL_SECONDS) * 1000;
}

function announce(context: Context, { changes, findings }: News): void {
  const [[finding], [change]] = [findings, changes];
  const first = finding
    ? { ...finding, message: `${AUDIT_RULES[finding.rule].title}.` }
    : change && { ...change.subject, message: change.message };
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
  #followedAt = -Infinity;
  #shown: string | undefined;
  #judged: string | undefined;
  #restUntil = 0;

  constructor(
    private readonly context: Context,
    private readonly task: Task,
    private readonly interval: number,
  ) {}

  async turn(): Promise<void> {
    if (isSyncRunning(this.context)) return;
    const { records, syncs } = mirrorOf(this.context);
    const state = JSON.stringify([records.lastId(), syncs.lastFinished()?.id, syncs.unfinished()?.error]);
    // Another process may have synced.
    if (state !== (this.#shown ??= state)) this.context.emit({ type: 'changed' });
    this.#shown = state;
    if (this.interval === 0) return;
    await this.#tellIfDue();
    await this.#syncIfDue();
    await this.#followHead();
  }

  async #followHead(): Promise<void> {
    if (performance.now() - this.#followedAt < HEAD_POLL_MS) return;
    this.#followedAt = performance.now();
    beginWatching(this.context, 'console');
    if (await followHead(this.context, this.task)) this.context.emit({ type: 'changed' });
  }

  async #tellIfDue(): Promise<void> {
    const { records, syncs } = mirrorOf(this.context);
    const startedAt = performance.now();
    const state = JSON.stringify([records.lastId(), syncs.lastFinished()?.id]);
    if (!syncs.lastFinished() || state === this.#judged || startedAt < this.#restUntil) return;
    this.#judged = state;
    const news = await takeNews(this.context, 'console', this.task);
    this.#restUntil = performance.now() + Math.min(this.interval, (performance.now() - startedAt) * REST_FACTOR);
    announce(this.context, news);
    this.context.emit({ type: 'changed' });
  }

  async #syncIfDue(): Promise<void> {
    const { context, task, interval } = this;
    const last = mirrorOf(context).syncs.lastOf('everything', 'changes');
    const age = context.now().getTime() - (last?.finishedAt ?? 0);
    if ((age >= 0 && age < interval) || performance.now() - this.#syncTriedAt < interval) return;
    beginWatching(context, 'console');
    try {
      await (last ? syncMirror(context, {}, task) : ensureSynced(context, task));
    } finally {
      this.#syncTriedAt = performance.now();
    }
  }
}

/** Follows the ledger and syncs on a schedule while a console is open, and tells of what others changed and of new critical findings. */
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
