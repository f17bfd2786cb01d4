import { caveatsOf, openView, type OpenView } from '@app/mirror/view';
import { service, type Context, type Task } from '@app/workspace/context';
import { inWorker } from '@app/workspace/in-worker';
import { TrustdeskError } from '@shared/errors/index';
import type { Change, Page, Paging, View } from '@shared/registry';
import { filterFor } from '@shared/text';
import { iso } from '@shared/time';
import type { DescribedChange } from '@store/mirror/describe-change';
import { changeMaker } from './changes';
import type { findDifferences } from './find-differences';
import type { Side } from './quiet-differences';

const REUSE_MS = 10_000;

const lastComparison = service((): { key?: string; state?: string; changes?: DescribedChange[] } => ({}));

/** A snapshot is compared as it was when it was made, unless a moment is given. */
function sideOf({ mirror, moment, now, snapshot }: OpenView, { at }: View): Side {
  const judged = snapshot && at === undefined ? Date.parse(snapshot.createdAt) : now;
  return { file: mirror.file, moment, now: judged, isSnapshot: snapshot !== undefined };
}

function unsharedPast(views: readonly OpenView[]): string[] {
  const starts = views.map(({ mirror }) => mirror.syncs.firstFinished()?.startedAt ?? 0);
  if (new Set(starts).size === 1) return [];
  return [`Only one view has history before ${iso(Math.max(...starts))}, so the dates before that are its word alone.`];
}

export async function compareViews(
  context: Context,
  { from, to, text, offset, limit }: { from: View; to: View; text?: string } & Paging,
  task: Task,
): Promise<Page<Change> & { caveats: string[] }> {
  const [before, after] = [openView(context, from), openView(context, to)];
  if (before.network.baseUrl !== after.network.baseUrl) {
    const message = `These are of different networks: ${before.network.baseUrl} and ${after.network.baseUrl}.`;
    throw new TrustdeskError('INVALID_INPUT', message, { remedy: 'Compare two views of one network.' });
  }
  const sides = { from: sideOf(before, from), to: sideOf(after, to) };

  // Later pages come from the comparison that the first one made, whatever has happened since.
  const key = JSON.stringify([from, to]);
  const state = JSON.stringify(
    [before, after].map(({ mirror, now }) => [mirror.records.lastId(), Math.floor(now / REUSE_MS)]),
  );
  const held = lastComparison(context);
  const remembered = held.key === key && (offset > 0 || text || held.state === state) ? held.changes : undefined;
  const changes = remembered ?? (await inWorker<typeof findDifferences>('findDifferences', sides, task));
  if (!remembered) Object.assign(held, { key, state, changes });

  // A rebuild may have replaced the mirror meanwhile.
  const views = [openView(context, from), openView(context, to)] as const;
  const [toChange, matches] = [changeMaker(views[1]), filterFor(text)];
  const isShown = ({ subject, kind, message }: Change): boolean => matches(subject?.name, subject?.did, kind, message);
  const shown = text ? changes.filter((change) => isShown(toChange(change))) : changes;

  const backwards =
    sides.from.now > sides.to.now ? ['The first view is the later one, so the changes read backwards.'] : [];
  return {
    items: shown.slice(offset, offset + limit).map(toChange),
    total: shown.length,
    caveats: [...new Set([...backwards, ...unsharedPast(views), ...views.flatMap(caveatsOf)])],
  };
}
