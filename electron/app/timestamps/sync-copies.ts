import { ownAddresses } from '@app/mirror/copies/accounts';
import { copyAlgorithms, copyTimestamp, timestampCopies, timestampReader } from '@app/mirror/copies/copy-timestamp';
import { copyEach, refreshed } from '@app/mirror/copies/refresh';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import { capabilitiesOf } from '@shared/capabilities';
import type { CopiesSync } from '@shared/copies';
import { SERVICES, type Service } from '@shared/network';
import { plural } from '@shared/text';
import type { ListPage } from '@trust/records';
import { caseCopies, copyCase, documentReader, ownCaseIds } from './cases/copy-case';
import { copyRecord, ownRecordIds, recordCopies } from './copy-record';
import { ownOrganisations, readSlots } from './journal-slots';

/** Beyond these, a sync copies only what concerns this workspace. A timestamp is read once; the others change. */
const COPIED_WHOLE = { timestamp: 2000, record: 200, 'case file': 200 };
const MOST_LISTED = 5_000_000;

interface Run {
  context: Context;
  task: Task;
  all: boolean;
  gaps: string[];
}

/** Undefined, with a gap, if the list is too long. */
async function listed(
  { all, gaps, task }: Run,
  what: keyof typeof COPIED_WHOLE,
  page: (number: number) => Promise<ListPage<string>>,
): Promise<string[] | undefined> {
  const most = all ? MOST_LISTED : COPIED_WHOLE[what];
  const ids = new Set<string>();
  for (let number = 1; ; number++) {
    const { items, total = 0, isLast } = await page(number);
    const before = ids.size;
    for (const id of items) ids.add(id);
    if (Math.max(total, ids.size) > most) break;
    if (isLast || ids.size === before) return [...ids];
    task.progress({ message: `Listing ${what}s`, done: ids.size, total: total || undefined });
  }
  const more = all ? '' : ' On the command line, `trustdesk sync --all-evidence` copies them all.';
  gaps.push(`The network has over ${plural(most, what)}, so only this workspace's are mirrored.${more}`);
  return undefined;
}

async function copyAll({ task, gaps }: Run, what: string, ids: string[], copy: (id: string) => Promise<unknown>) {
  const gap = await copyEach(what, ids, task, copy);
  if (gap) gaps.push(gap);
}

async function syncTimestamps(run: Run): Promise<void> {
  const { context, task } = run;
  const reader = timestampReader(context, task);
  await copyAlgorithms(context, task);
  const ids = await listed(run, 'timestamp', (page) => reader.timestampsPage(page));
  const lacking = (ids ?? []).filter((id) => {
    const held = timestampCopies(context).get(id);
    return !held || held.missingSince;
  });
  await copyAll(run, 'timestamp', lacking, (id) => copyTimestamp(context, id, task));
  const own = ownAddresses(context);
  await mapFew(ownOrganisations(context), (did) => readSlots(context, did, task, own));
  const records = await listed(run, 'record', (page) => reader.recordsPage(page));
  await copyAll(run, 'record', [...(records ?? []), ...(await ownRecordIds(context, task))], (id) =>
    copyRecord(context, id, task),
  );
}

async function syncCases(run: Run): Promise<void> {
  const { context, task } = run;
  if (!capabilitiesOf(context.network).offersTrackAndTrace) return;
  const ids = await listed(run, 'case file', (page) => documentReader(context, task).documentsPage(page));
  // Those that have left a whole list are asked for by name, so that they are marked as removed.
  const others = ids ? [...ids, ...caseCopies(context).ids()] : [];
  await copyAll(run, 'case file', [...others, ...(await ownCaseIds(context, task))], (id) =>
    copyCase(context, id, task),
  );
}

/** A service that does not answer is a gap, and no failure: many networks serve the registries alone. */
export async function syncCopies(context: Context, { all }: { all: boolean }, task: Task): Promise<CopiesSync> {
  const sync = async (service: Service, work: (run: Run) => Promise<void>): Promise<string[]> => {
    const gaps: string[] = [];
    const { problem } = await refreshed(false, () => work({ context, task, all, gaps }));
    return problem ? [...gaps, `${SERVICES[service].title} was not mirrored. ${problem}`] : gaps;
  };
  const services = [['timestamp', syncTimestamps] as const, ['trackAndTrace', syncCases] as const];
  const gaps = await mapFew(services, ([service, work]) => sync(service, work));
  return {
    timestamps: timestampCopies(context).count(),
    records: recordCopies(context).count(),
    cases: caseCopies(context).count(),
    gaps: gaps.flat(),
  };
}
