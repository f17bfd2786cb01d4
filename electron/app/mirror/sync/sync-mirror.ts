import { setMaxListeners } from 'node:events';
import { existsSync, renameSync, rmSync } from 'node:fs';
import type { Context, Task } from '@app/workspace/context';
import { ensureDemoIdentities } from '@app/workspace/stores/identities';
import { EbsiReader } from '@ebsi/reader';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { SyncResult } from '@shared/registry';
import type { SyncExtent } from '@store/mirror/sync-log';
import { networkHttp } from '../clients';
import { describeGaps } from '../describe-gaps';
import { heldRecords } from '../held-records';
import { closeMirror, explainMirrorError, mirrorOf, mirrorPath } from '../mirror-database';
import { recorder } from '../recorder';
import { trustNetworkOf } from '../trust-network';
import { BatchWriter } from './batch-writer';
import { Listings } from './listing';
import { readRun, type RunOutcome } from './read-run';
import type { Source } from './reading';
import { StepRunner } from './step-runner';
import { SyncHttp } from './sync-http';
import { withSyncLock } from './sync-lock';

export const DEFAULT_CONCURRENCY = 24;

export interface SyncOptions {
  /** Compare everything, whatever the logs say, and the history of attributes that look unchanged too. */
  full?: boolean;
  /** What is wanted. Where the logs fall short, everything is compared, but `ledger` fails if they cannot be read. */
  extent?: Exclude<SyncExtent, 'everything'>;
  concurrency?: number;
}

/** Whatever an interrupted sync has read may have been revoked since, so only what cannot change is not read again. */
async function sync(context: Context, options: SyncOptions, task: Task): Promise<SyncResult> {
  const { full, extent = 'changes', concurrency = DEFAULT_CONCURRENCY } = options;
  const now = (): number => context.now().getTime();
  recorder(context).flush();
  const mirror = mirrorOf(context);
  const resumed = mirror.syncs.unfinished() !== undefined;
  const run = mirror.transaction(() => mirror.syncs.begin(now()));
  mirror.syncs.setError(run.id, null);
  const lastChange = mirror.changes.lastId();

  const stop = new AbortController();
  const cancel = (): void => stop.abort(task.signal.reason);
  task.signal.addEventListener('abort', cancel);
  setMaxListeners(0, stop.signal);
  const http = new SyncHttp(networkHttp(context), concurrency, stop.signal);
  const held = heldRecords(context);
  const reader = new EbsiReader(context.network, http, {
    ...held,
    exists: (record) => listings.names(record) || held.exists(record),
  });
  const listings: Listings = new Listings(reader);
  const source: Source = { reader, records: mirror.records, now, full };
  const writer = new BatchWriter(mirror);
  const runner = new StepRunner({ mirror, source, writer, concurrency, task, abort: (reason) => stop.abort(reason) });
  let outcome: RunOutcome;
  try {
    task.signal.throwIfAborted();
    task.progress({ message: 'Listing the registries' });
    const network = trustNetworkOf(context);
    const parts = { mirror, source, listings, runner, writer, network, startedAt: run.startedAt };
    outcome = await readRun(context, parts, extent, task);
  } catch (thrown) {
    const cause = explainMirrorError(thrown);
    if (!hasCode(cause, 'MIRROR_CORRUPT', 'DISK_FULL')) mirror.syncs.setError(run.id, (cause as Error).message);
    if (!hasCode(cause, 'NETWORK_UNAVAILABLE', 'REPLY_UNUSABLE')) throw cause;
    throw new TrustdeskError('SYNC_INCOMPLETE', `The sync did not finish. ${cause.message}`, { cause });
  } finally {
    task.signal.removeEventListener('abort', cancel);
    stop.abort();
    await writer.close();
  }

  const finishedAt = now();
  mirror.transaction(() => mirror.syncs.finish(run.id, finishedAt, outcome.extent));
  return {
    startedAt: new Date(run.startedAt).toISOString(),
    finishedAt: new Date(finishedAt).toISOString(),
    resumed,
    comparedAll: outcome.extent === 'everything',
    ledger: outcome.ledger,
    requests: http.requests,
    changes: mirror.changes.page({ after: lastChange, limit: 0 }).total,
    counts: mirror.records.counts(),
    gaps: describeGaps(mirror),
  };
}

async function exclusively<Result>(context: Context, task: Task, work: () => Promise<Result>): Promise<Result> {
  await ensureDemoIdentities(context, task);
  return withSyncLock(context, task, work).catch((error: unknown) => Promise.reject(explainMirrorError(error)));
}

export function syncMirror(context: Context, options: SyncOptions, task: Task): Promise<SyncResult> {
  return exclusively(context, task, () => sync(context, options, task));
}

/** Syncs only if no sync has ever finished. */
export async function ensureSynced(context: Context, task: Task): Promise<void> {
  const isSynced = (): boolean => mirrorOf(context).syncs.lastFinished() !== undefined;
  if (!isSynced()) await exclusively(context, task, async () => isSynced() || sync(context, {}, task));
}

/** The old file is kept beside the new one: its history cannot be fetched again, and may yet be rescued. */
export function rebuildMirror(context: Context, options: SyncOptions, task: Task): Promise<SyncResult> {
  return withSyncLock(context, task, async () => {
    closeMirror(context);
    const file = mirrorPath(context);
    const aside = file.replace(/\.db$/, `.${context.now().toISOString().replace(/\W/g, '')}.old.db`);
    for (const suffix of ['', '-wal']) if (existsSync(file + suffix)) renameSync(file + suffix, aside + suffix);
    rmSync(`${file}-shm`, { force: true });
    return sync(context, options, task);
  });
}
