import { namer } from '@app/mirror/names/naming';
import { iso, type OpenView } from '@app/mirror/view';
import { outbox } from '@app/workspace/stores/outbox';
import type { HistoryEvent } from '@shared/register';
import type { Page } from '@shared/registry';
import type { Paging } from '@store/mirror/attribute-tree';
import { describeChange } from '@store/mirror/describe-change';
import { didsOfAccount, undatedChanges } from '@store/mirror/history-queries';
import type { EventQuery, StoredEvent } from '@store/mirror/ledger-log';
import { changeMaker } from '../views/changes';
import { describeEvent, summaryOf } from './describe-event';

type Undated = ReturnType<typeof undatedChanges>[number];
type Entry = StoredEvent | Undated;

/** The ledger's events, with what the mirror saw change where no log tells of it. Oldest first. */
export function* entriesOf({ mirror, moment }: OpenView, { did, from, to = moment }: EventQuery): Generator<Entry> {
  const query = { did, from, to: Math.min(to, moment) };
  const undated = undatedChanges(mirror, query).reverse();
  for (const event of mirror.ledger.events(query)) {
    while ((undated.at(-1)?.time ?? Infinity) < event.time) yield* undated.splice(-1);
    // Core logs a revocation twice.
    if (event.name !== 'AttributeRevoked') yield event;
  }
  yield* undated.reverse();
}

export function eventMaker(view: OpenView): (entry: Entry) => HistoryEvent {
  const { context, mirror } = view;
  const [named, withNames] = [namer(view), changeMaker(view)];

  function dated(event: StoredEvent): HistoryEvent {
    const { did, block, transaction, sender, time } = event;
    const { kind, message, by, before, after } = describeEvent(mirror, event);
    const [actor, ...others] = didsOfAccount(mirror, sender, time);
    const attributeId = event.kind === 'attribute' ? event.item : undefined;
    return {
      time: iso(time),
      ...withNames({ kind: 'replaced', did, attributeId, message, by }),
      ...{ kind, block, transaction, sender, before, after },
      actor: actor && others.length === 0 ? named(actor) : null,
      ours: outbox(context).stepWithHash(transaction) !== undefined,
    };
  }

  function seen({ id, previousId, time, ours }: Undated): HistoryEvent {
    const [before, after] = [previousId, id].map((each) => (each === null ? undefined : mirror.records.byId(each)));
    const change = describeChange(before, after) ?? { kind: 'replaced', did: after?.did ?? '', message: 'It changed.' };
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
  const entries = [...entriesOf(view, { did, from, to })].reverse();
  return { items: entries.slice(offset, offset + limit).map(eventMaker(view)), total: entries.length };
}
