import type { OpenView } from '@app/mirror/view';
import type { Task } from '@app/workspace/context';
import { yielding } from '@app/workspace/yielding';
import type { HistoryEvent } from '@shared/register';
import type { Page } from '@shared/registry';
import { filterFor } from '@shared/text';
import type { Paging } from '@store/mirror/attribute-tree';
import { entriesOf, eventMaker, historyPage } from './history';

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
