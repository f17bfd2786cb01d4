import { describeGaps } from '@app/mirror/describe-gaps';
import { isSyncRunning } from '@app/mirror/sync/sync-lock';
import type { OpenView } from '@app/mirror/view';
import type { MirrorStatus } from '@shared/registry';
import { iso } from '@shared/time';

export function mirrorStatus({ context, mirror, moment, historyNote, snapshot }: OpenView): MirrorStatus {
  const { syncs } = mirror;
  const [first, last, unfinished] = [syncs.firstFinished(), syncs.lastFinished(moment), syncs.unfinished()];
  return {
    syncedAt: last && iso(last.finishedAt),
    unfinished: unfinished && {
      startedAt: iso(unfinished.startedAt),
      running: !snapshot && isSyncRunning(context),
      error: unfinished.error ?? undefined,
    },
    historyFrom: first && iso(first.finishedAt),
    historyNote,
    counts: mirror.records.counts(moment),
    gaps: describeGaps(mirror, moment),
    snapshot,
  };
}
