import { namer } from '@app/mirror/names/naming';
import type { OpenView } from '@app/mirror/view';
import type { Task } from '@app/workspace/context';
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
      ...{ block, transaction, sender, before, after },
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
      ...{ block: null, transaction: null, sender: null, actor: null },
      before: summaryOf(before),
      after: summaryOf(after),
      ours: ours === 1,
    };
  }

  return (entry) => ('block' in entry ? dated(entry) : seen(entry));
}

/** Newest first. */
export function historyPage(
  view: OpenView,
  { offset, limit, did, ...period }: Paging & { did?: string; from?: string; to?: string },
): Page<HistoryEvent> {
  const [from, to] = [period.from, period.to].map((time) => (time === undefined ? undefined : Date.parse(time)));
  const query = queryOf(view, { did, from, to });
  const [events, undated] = [view.mirror.ledger.latest(query, offset + limit), undatedChanges(view.mirror, query)];
  const entries = [...merged(events.items, undated)].reverse();
  return { items: entries.slice(offset, offset + limit).map(eventMaker(view)), total: events.total + undated.length };
}

type Asked = Paging & { from?: string; to?: string; text?: string };

/** The whole registry's history, newest first. Only a text has every event described. */
export async function eventsPage(view: OpenView, { text, ...asked }: Asked, task: Task): Promise<Page<HistoryEvent>> {
  if (!text) return historyPage(view, asked);
  const { offset, limit } = asked;
  const [from, to] = [asked.from, asked.to].map((time) => (time === undefined ? undefined : Date.parse(time)));
  const toEvent = eventMaker(view);
  const matches = filterFor(text);
  const found = [];
  for await (const entry of yielding(entriesOf(view, { from, to }), task.signal)) {
    const { subject, kind, message, actor, sender, transaction } = toEvent(entry);
    if (matches(subject?.name, subject?.did, kind, message, actor?.name, sender, transaction)) found.push(entry);
  }
  return {
    items: found
      .reverse()
      .slice(offset, offset + limit)
      .map(toEvent),
    total: found.length,
  };
}
