import pLimit from 'p-limit';
import type { Context } from '@app/workspace/context';
import { explainError } from '@app/workspace/explain-error';
import { TrustdeskError } from '@shared/errors/index';
import type { ListUpdate } from '@shared/trusted-lists';
import type { ListRecord } from '@store/trusted-lists';
import { keepIssue, type Keeping } from './keep';
import type { ListReader } from './obtain';
import type { Issue } from './read-issue';
import { listNamed, storedLists } from './store';
import { signerTrustOf } from './vouch';

const MOST_PIVOTS = 20;
const AT_ONCE = 4;

export interface Fetching extends Keeping {
  url: string;
  /** The address of the Official Journal's notice that the pins come from. */
  journal?: string;
}

/** Those published since the pins were. The issue is not trusted yet, so it may send us to its own host alone. */
async function fetchPivots(reader: ListReader, issue: Issue, { url, journal }: Fetching, earlier?: ListRecord) {
  const isNew = (notice: string, index: number) =>
    journal === undefined ? earlier?.notices.includes(notice) === false : index < issue.notices.indexOf(journal);
  const addresses = issue.notices
    .filter(isNew)
    .filter((notice) => notice.startsWith(`${new URL(url).origin}/`) && notice.endsWith('.xml'))
    .slice(-MOST_PIVOTS);
  const pivots: Issue[] = [];
  for (const address of addresses) pivots.push(await reader.fromUrl(address, [], 'user'));
  // A pivot's own, signed notices show that it came after the Journal's.
  return pivots.filter(({ notices }) => journal === undefined || notices.includes(journal));
}

export async function fetchList(context: Context, reader: ListReader, fetching: Fetching): Promise<ListUpdate> {
  const lists = storedLists(context);
  const issue = await reader.fromUrl(fetching.url, [...fetching.pins, ...lists.flatMap(({ pins }) => pins)], 'user');
  const { isTrusted, earlier } = signerTrustOf(issue, lists, fetching);
  const needsPivots = !isTrusted && issue.signature === 'pass' && issue.nextSigners.length > 0;
  const fetched = needsPivots ? await fetchPivots(reader, issue, fetching, earlier) : [];
  return keepIssue(context, issue, { ...fetching, pivots: [...fetching.pivots, ...fetched] });
}

/** One list that fails does not stop the others. */
async function attempt({ task }: ListReader, name: string, work: () => Promise<ListUpdate>): Promise<ListUpdate> {
  task.signal.throwIfAborted();
  try {
    return await work();
  } catch (thrown) {
    task.signal.throwIfAborted();
    const { code, kind, message, remedy } = explainError(thrown);
    return { name, outcome: 'failed', error: { code, kind, message, remedy } };
  }
}

/** The lists that a stored list of lists points to, or that of one territory. */
export function fetchNationalLists(
  context: Context,
  reader: ListReader,
  parentName: string,
  only?: string,
): Promise<ListUpdate[]> {
  const lists = storedLists(context);
  const parent = listNamed(lists, parentName);
  const pointers = (parent?.pointers ?? []).filter(({ territory }) => only === undefined || territory === only);
  let done = 0;
  return pLimit(AT_ONCE).map(pointers, ({ territory, url }) => {
    const stored = lists.find((list) => list.parent === parent?.name && list.header.territory === territory);
    return attempt(reader, stored?.name ?? `${parent?.name}/${territory}`, async () => {
      reader.task.progress({ message: 'Fetching national lists', done: done++, total: pointers.length });
      const issue = await reader.fromUrl(url, [], 'list');
      if (issue.header.territory !== territory)
        throw new TrustdeskError('TRUST_LIST_MALFORMED', `The address of ${territory}'s list serves another list.`, {
          remedy: 'Try again later, or tell its publisher.',
        });
      return keepIssue(context, issue, { name: stored?.name, pins: [], pivots: [] });
    });
  });
}

/** Fetches one stored list again, and then those that it points to. */
export async function refreshList(context: Context, reader: ListReader, list: ListRecord): Promise<ListUpdate[]> {
  const { name, url, parent, header } = list;
  const updates =
    url !== undefined
      ? [await attempt(reader, name, () => fetchList(context, reader, { name, url, pins: [], pivots: [] }))]
      : parent === undefined
        ? []
        : await fetchNationalLists(context, reader, parent, header.territory);
  const own: ListUpdate[] = updates.length > 0 ? updates : [{ name, outcome: 'no-address' }];
  return [...own, ...(await fetchNationalLists(context, reader, name))];
}
