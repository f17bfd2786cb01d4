import { LRUCache } from 'lru-cache';
import { namer } from '@app/mirror/names/naming';
import type { OpenView } from '@app/mirror/view';
import { service, type Task } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import { yielding } from '@app/workspace/yielding';
import type { HistoryEvent } from '@shared/register';
import type { Page, Paging } from '@shared/registry';
import { filterFor } from '@shared/text';
import { iso } from '@shared/time';
import { describeChange } from '@store/mirror/describe-change';
import { didsOfAccount, undatedChanges } from '@store/mirror/history-queries';
import type { EventQuery, StoredEvent } from '@store/mirror/ledger-log';
import { changeMaker } from '../views/changes';
import { describeEvent, summaryOf } from './describe-event';
import { likelyEventIds } from './likely-events';

type Undated = ReturnType<typeof undatedChanges>[number];
type Entry = StoredEvent | Undated;

const queryOf = ({ moment }: OpenView, { did, from, to = moment }: EventQuery): EventQuery => ({
  did,
  from,
  to: Math.min(to, moment),
});

function* merged(events: Iterable<StoredEvent>, undated: Undated[]): Generator<Entry> {
  const waiting = undated.toReversed();
  for (const event of events) {
    while ((waiting.at(-1)?.time ?? Infinity) < event.time) yield* waiting.splice(-1);
    yield event;
  }
  yield* waiting.reverse();
}

/** The ledger's events, with what the mirror saw change where no log tells of it. Oldest first. */
export function entriesOf(view: OpenView, asked: EventQuery): Generator<Entry> {
  const query = queryOf(view, asked);
  return merged(view.mirror.ledger.events(query), undatedChanges(view.mirror, query));
}

export function eventMaker(view: OpenView): (entry: Entry) => HistoryEvent {
  const { context, mirror } = view;
  const [named, withNames] = [namer(view), changeMaker(view)];

  function dated(event: StoredEvent): HistoryEvent {
    const { did, block, transaction, sender, time } = event;
    const { before, after, ...described } = describeEvent(mirror, event);
    const [actor, ...others] = didsOfAccount(mirror, sender, time);
    const attributeId = event.kind === 'attribute' ? event.item : undefined;
    return {
      time: iso(time),
      ...withNames({ ...described, did, attributeId }),
      block,
      transaction,
      sender,
      before,
      after,
      actor: actor && others.length === 0 ? named(actor) : null,
      ours: outbox(context).stepWithHash(transaction) !== undefined,
    };
  }

  function seen({ id, previousId, time, ours }: Undated): HistoryEvent {
    const [before, after] = [previousId, id].map((each) => (each === null ? undefined : mirror.records.byId(each)));
    const change = describeChange(before, after) ?? {
      kind: 'replaced' as const,
      did: after?.did ?? '',
      message: 'It changed.',
    };
    return {
      time: iso(time),
      ...withNames(change),
      block: null,
      transaction: null,
      sender: null,
      actor: null,
      before: summaryOf(before),
      after: summaryOf(after),
      ours: ours === 1,
    };
  }

  return (entry) => ('block' in entry ? dated(entry) : seen(entry));
}

type Asked = Paging & { did?: string; from?: string; to?: string };

function periodOf(view: OpenView, asked: Asked): EventQuery {
  const [from, to] = [asked.from, asked.to].map((time) => (time === undefined ? undefined : Date.parse(time)));
  return queryOf(view, { did: asked.did, from, to });
}

/** Newest first. */
export function historyPage(view: OpenView, asked: Asked): Page<HistoryEvent> {
  const query = periodOf(view, asked);
  const undated = undatedChanges(view.mirror, query);
  // Only the undated changes can stand between the events, so all but as many events are skipped unread.
  const start = Math.min(asked.offset, undated.length);
  const events = view.mirror.ledger.latest(query, start + asked.limit, asked.offset - start);
  const entries = [...merged(events.items, undated)].reverse().slice(start, start + asked.limit);
  return { items: entries.map(eventMaker(view)), total: events.total + undated.length };
}

/** How far a filter has come. The events and the ids are newest first. */
interface Search {
  undated: Undated[];
  found: StoredEvent[];
  unread: number[];
}

const lastSearch = service(() => new LRUCache<string, Search>({ max: 1, ttl: 60_000, ttlAutopurge: true }));

/** The whole registry's history, newest first. A text is looked for only as far back as the page reaches. */
export async function eventsPage(
  view: OpenView,
  { text, ...asked }: Asked & { text?: string },
  { signal }: Task,
): Promise<Page<HistoryEvent>> {
  if (!text) return historyPage(view, asked);
  const { context, mirror } = view;
  const [toEvent, matches] = [eventMaker(view), filterFor(text)];
  const shows = (entry: Entry): boolean => {
    const { subject, kind, message, actor, sender, transaction } = toEvent(entry);
    return matches(subject?.name, subject?.did, kind, message, actor?.name, sender, transaction);
  };
  const query = periodOf(view, asked);
  const key = JSON.stringify([mirror.file, mirror.records.lastId(), mirror.ledger.state(), query, text]);
  const before = asked.offset > 0 ? lastSearch(context).get(key) : undefined;
  const unread = before?.unread ?? likelyEventIds(view, text, query);
  const [undated, found] = [before?.undated ?? [], [...(before?.found ?? [])]];
  for await (const change of yielding(before ? [] : undatedChanges(mirror, query), signal))
    if (shows(change)) undated.push(change);

  const end = asked.offset + asked.limit;
  let read = 0;
  for await (const id of yielding(unread, signal)) {
    if (found.length > end) break;
    found.push(...mirror.ledger.ofId(id).filter(shows));
    read++;
  }
  lastSearch(context).set(key, { undated, found, unread: unread.slice(read) });
  const entries = [...merged(found.toReversed(), undated)].reverse();
  return {
    items: entries.slice(asked.offset, end).map(toEvent),
    total: entries.length,
    mayHaveMore: read < unread.length,
  };
}
