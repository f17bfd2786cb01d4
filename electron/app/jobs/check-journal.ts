import { setImmediate as nextTurn } from 'node:timers/promises';
import type { JournalCheck, JournalEntry } from '@shared/api/jobs';
import type { FileHandle } from '@shared/api/operation';
import type { Task } from '@shared/progress';
import { plural } from '@shared/text';
import type { Context } from '../context';
import { fileExchange } from '../files/exchange';
import { entryHash, FIRST_PREVIOUS, journalStore } from './journal';
import { readJournalFile, type JournalSource } from './journal-file';
import { readHash } from './look-up';

const FAULTS_SHOWN = 20;
const ENTRIES_PER_TURN = 2000;

export type JournalAnchor = Omit<JournalCheck['anchors'][number], 'holds'>;

/** `app/<area>/journal-anchors.ts` exports one as `journalAnchors`: the heads that were recorded outside the journal. */
export type FindAnchors = (context: Context, task: Task) => Promise<JournalAnchor[]>;

const anchorSources = Object.values(
  import.meta.glob<FindAnchors>('../*/journal-anchors.ts', { import: 'journalAnchors' }),
);

function ownJournal(context: Context): JournalSource {
  const store = journalStore(context);
  function* entries(): Generator<JournalEntry> {
    for (const batch of store.batches()) yield* batch;
  }
  return { expected: store.lastNumber(), entries: entries() };
}

function faultOf(entry: JournalEntry, before: JournalCheck['head']): string | undefined {
  const due = (before?.sequence ?? 0) + 1;
  if (entry.sequence < due) return `Entry ${entry.sequence} is repeated or out of order.`;
  if (entry.sequence > due)
    return `${plural(entry.sequence - due, 'entry is', 'entries are')} missing before entry ${entry.sequence}.`;
  if (entryHash(entry) !== entry.hash) return `Entry ${entry.sequence} was changed after it was written.`;
  if (entry.previous === (before?.hash ?? FIRST_PREVIOUS)) return undefined;
  return `Entry ${entry.sequence} does not follow from the entry before it: one of the two was rewritten.`;
}

/** Whoever can write the file can rebuild the whole chain. Only a head that was kept elsewhere shows that. */
export async function checkJournal(
  context: Context,
  { file, head: notedHead }: { file?: FileHandle; head?: string },
  task: Task,
): Promise<JournalCheck> {
  let noted = notedHead === undefined ? undefined : readHash(notedHead, "An entry's hash");
  const anchors: JournalCheck['anchors'] = [];
  for (const load of file ? [] : anchorSources) {
    anchors.push(...(await (await load())(context, task)).map((anchor) => ({ ...anchor, holds: false })));
  }
  const source = file ? await readJournalFile(fileExchange(context).pathOf(file), file.name) : ownJournal(context);

  const faults: string[] = [];
  let head: JournalCheck['head'];
  let entries = 0;
  for (const entry of source.entries) {
    const fault = typeof entry === 'string' ? entry : faultOf(entry, head);
    if (fault && faults.length < FAULTS_SHOWN) faults.push(fault);
    if (++entries % ENTRIES_PER_TURN === 0) {
      task.progress({ message: 'Checking the journal', done: entries, total: source.expected });
      await nextTurn(undefined, { signal: task.signal });
    }
    if (typeof entry === 'string') continue;
    head = { sequence: entry.sequence, hash: entry.hash };
    if (entry.hash === noted) noted = undefined;
    for (const anchor of anchors) anchor.holds ||= anchor.sequence === entry.sequence && anchor.hash === entry.hash;
  }

  const last = head?.sequence ?? 0;
  if (last < source.expected) faults.push(`It was cut short: it ends at entry ${last} of ${source.expected}.`);
  if (file && last > source.expected)
    faults.push(`It was exported with ${plural(source.expected, 'entry', 'entries')}, but has ${last}.`);
  if (noted)
    faults.push('No entry has the hash that you noted: it was rewritten or cut short since, or is another journal.');
  for (const { sequence, at } of anchors.filter(({ holds }) => !holds)) {
    faults.push(`Entry ${sequence}, anchored at ${at}, is no longer in it: it was rewritten or cut short since.`);
  }
  return { intact: faults.length === 0, entries, head, faults, anchors };
}
