import { setImmediate as letOthersRun, setTimeout as sleep } from 'node:timers/promises';
import type { Context, Task } from '@app/workspace/context';
import { handled } from '@app/workspace/map-few';
import { LogsNotServed } from '@ebsi/events/log-reader';
import { hasCode, messageOf } from '@shared/errors/index';
import type { SyncResult } from '@shared/registry';
import { DAY_MS } from '@shared/time';
import type { LogSubject } from '@store/mirror/ledger-log';
import { gapKey, recordKey } from '@store/mirror/records';
import type { SyncExtent } from '@store/mirror/sync-log';
import { isReflected } from '@store/mirror/timelines';
import { namesEverything, openLedger, OtherLedger } from './follow-ledger';
import { listsDiffer, nameSchemas, readChanges } from './read-changes';
import { readNetwork, type Parts } from './read-network';
import { issuerStep } from './steps';
import { Outage } from './sync-http';

/** No log tells of a record that was written past the contracts, or of a node that leaves logs out. */
const COMPARE_EVERY_MS = DAY_MS;
const SUBJECTS_PER_COMMIT = 200;
const LAG_PAUSES_MS = [250, 750, 2000];

export interface RunOutcome {
  extent: SyncExtent;
  ledger: SyncResult['ledger'];
}

function isComparisonDue({ mirror: { syncs, records }, source, startedAt }: Parts): boolean {
  const age = startedAt - (syncs.lastOf('everything')?.startedAt ?? -Infinity);
  const lacksList = records.ofDid('gap', '').some(({ item }) => !item.includes(' '));
  return Boolean(source.full) || age < 0 || age >= COMPARE_EVERY_MS || lacksList;
}

async function logsFallShort(parts: Parts): Promise<boolean> {
  const { ledger, syncs } = parts.mirror;
  return ledger.missesRevisions(syncs.firstFinished()?.finishedAt ?? 0) || listsDiffer(parts);
}

/** Dates the records, and gives the subjects whose registry does not show yet what the logs say. */
async function dateRecords({ mirror }: Parts, subjects: LogSubject[], { signal }: Task): Promise<LogSubject[]> {
  const behind: LogSubject[] = [];
  for (let from = 0; from < subjects.length; from += SUBJECTS_PER_COMMIT) {
    mirror.transaction(() => {
      for (const subject of subjects.slice(from, from + SUBJECTS_PER_COMMIT)) {
        const events = mirror.dating.date(subject);
        if (!isReflected(mirror, subject, events)) behind.push(subject);
      }
    });
    await letOthersRun(undefined, { signal });
  }
  return behind;
}

/** What the registry does not show yet stays due. An issuer's is a gap meanwhile: the revision may be a revocation. */
async function settle(parts: Parts, extent: SyncExtent, task: Task): Promise<void> {
  const { mirror, source, runner, listings, startedAt } = parts;
  task.progress({ message: 'Dating the records' });
  const ids = nameSchemas(mirror, listings.schemas.ids);
  const due = mirror.ledger
    .due(startedAt)
    .map(({ kind, name }) => ({ kind, name: (kind === 'schema' && ids.get(name)) || name }));
  let behind = await dateRecords(parts, extent === 'everything' ? [...due, ...mirror.ledger.unnamed()] : due, task);
  const issuersBehind = (): string[] =>
    behind
      .flatMap(({ kind, name }) => (kind === 'attribute' ? name : []))
      .filter((did) => !mirror.records.ofDid('gap', did).some(({ item }) => !item.startsWith('status-list')));
  for (const pause of LAG_PAUSES_MS) {
    const dids = issuersBehind();
    if (dids.length === 0) break;
    await sleep(pause, undefined, { signal: task.signal });
    await runner.runAll('Waiting for the registry', dids.map(issuerStep));
    runner.assertComplete();
    behind = await dateRecords(parts, behind, task);
  }
  const value = { reason: 'The ledger has a revision that the registry does not show.', isMissing: true } as const;
  const seenAt = source.now();
  mirror.transaction(() => {
    mirror.writer.observe(
      issuersBehind().map((did) => ({ ...gapKey(recordKey('attribute', did)), value, seenAt })),
      seenAt,
    );
    mirror.ledger.clearDue(startedAt);
    for (const subject of behind) mirror.ledger.markDue(subject);
  });
}

/**
 * Reads the logs, and then as much of the registries as they leave in doubt. Where they cannot be read, everything is
 * compared, unless only the `ledger` was asked for.
 */
export async function readRun(context: Context, parts: Parts, wanted: SyncExtent, task: Task): Promise<RunOutcome> {
  const { mirror, source, runner, writer } = parts;
  const wasFollowed = mirror.ledger.cursor() !== undefined;
  let failure: unknown;
  const noteFailure = (error: unknown): undefined => {
    const isOfLogs = !(error instanceof OtherLedger) && hasCode(error, 'NETWORK_UNAVAILABLE', 'REPLY_UNUSABLE');
    if (!isOfLogs || wanted === 'ledger') throw error;
    failure = error;
  };
  const isDue = wanted !== 'ledger' && isComparisonDue(parts);
  const opening = openLedger(context, mirror, source.reader, { recheck: isDue }).catch((error: unknown) => {
    // A node that served logs before and now takes no connection will not serve the registries either.
    if (wasFollowed && error instanceof Outage && error.fault === 'connection') throw error;
    return noteFailure(error);
  });
  const logs = handled(opening.then((opened) => opened?.readLogs(task, writer).catch(noteFailure)));
  const ledger = wasFollowed ? await opening : undefined;

  let extent: SyncExtent = 'everything';
  if (ledger && !isDue && !ledger.isFromStart && namesEverything(ledger.contracts)) {
    await logs;
    if (!failure) {
      await readChanges(parts, wanted);
      if (wanted === 'ledger' || !(await logsFallShort(parts))) extent = wanted;
    }
  }
  if (extent === 'everything') {
    const whenStored = handled(logs.then(() => (runner.hasAllLogs = true)));
    await readNetwork(parts);
    await whenStored;
  }

  const cursor = mirror.ledger.cursor();
  if (cursor) await settle(parts, extent, task);
  return {
    extent,
    ledger: {
      state: !failure ? 'followed' : failure instanceof LogsNotServed ? 'not-served' : 'failed',
      block: cursor?.block,
      reason: failure ? messageOf(failure) : undefined,
    },
  };
}
