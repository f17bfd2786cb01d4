import { LRUCache } from 'lru-cache';
import { getOrMake } from '@shared/maps';
import type { Database } from './database';

const held = new WeakMap<Database, LRUCache<string, { state: string; answer: unknown }>>();
const MOST_HELD = 100;

const stateOf = (database: Database): unknown =>
  database.prepare("SELECT total_changes() || ' ' || data_version FROM pragma_data_version").pluck().get();

/** Keeps an answer that takes a pass over whole tables, until any process writes to one of these databases. */
export function untilChanged<Answer>(
  databases: [Database, ...Database[]],
  question: string,
  work: () => Answer,
): Readonly<Answer> {
  // A rollback would take back what the answer rests on, and leave the count of changes as it is.
  if (databases.some(({ inTransaction }) => inTransaction)) return work();
  const state = databases.map(stateOf).join();
  const answers = getOrMake(held, databases[0], () => new LRUCache({ max: MOST_HELD }));
  if (answers.get(question)?.state !== state) answers.set(question, { state, answer: work() });
  return answers.get(question)?.answer as Answer;
}
