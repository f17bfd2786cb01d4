import type { Context } from '@app/workspace/context';
import { readLines } from '@app/workspace/files/read-lines';
import { CSV_MARK, csvRows } from '@app/workspace/files/write-csv';
import { JournalEntry } from '@shared/api/jobs';
import { TrustdeskError } from '@shared/errors/index';
import { isObject, parseJson } from '@trust/json';
import { journalStore } from '../journal';

const FORMAT = 'trustdesk-journal';
const VERSION = 1;
const FILE_LIMITS = { maxBytes: 256 * 1024 * 1024, maxLineLength: 4 * 1024 * 1024 };

const COLUMNS = Object.keys(JournalEntry.shape) as (keyof JournalEntry)[];

/** The entries up to the head as it is at the start, so that one which is added meanwhile does not contradict it. */
export async function* exportJournal(context: Context, format: 'jsonl' | 'csv'): AsyncGenerator<string> {
  const store = journalStore(context);
  const entries = store.lastNumber();
  const { name, baseUrl } = context.network;
  const header = { format: FORMAT, version: VERSION, network: { name, baseUrl }, exportedAt: context.now(), entries };
  yield format === 'csv' ? CSV_MARK + csvRows([COLUMNS]) : `${JSON.stringify(header)}\n`;
  for (const batch of store.batches()) {
    const wanted = batch.filter(({ sequence }) => sequence <= entries);
    yield format === 'csv'
      ? csvRows(wanted.map((entry) => COLUMNS.map((column) => entry[column])))
      : wanted.map((entry) => `${JSON.stringify(entry)}\n`).join('');
  }
}

export interface JournalSource {
  /** How many entries there should be. */
  expected: number;
  /** A text stands for something that should have been an entry, and says what is wrong with it. */
  entries: Iterable<JournalEntry> | AsyncIterable<JournalEntry | string>;
}

export async function readJournalFile(file: string, name: string): Promise<JournalSource> {
  const lines = readLines(file, name, FILE_LIMITS);
  const first = await lines.next();
  const header = first.done ? undefined : parseJson(first.value.text);
  const refuse = async (message: string, remedy: string) => {
    await lines.return(undefined);
    return new TrustdeskError('INVALID_INPUT', message, { remedy });
  };
  if (!isObject(header) || header.format !== FORMAT) {
    throw await refuse(
      `${name} is not a journal in JSON Lines.`,
      'Use a file that was exported with `trustdesk journal export`. A CSV export is for reading, and cannot be checked.',
    );
  }
  if (header.version !== VERSION || !Number.isSafeInteger(header.entries)) {
    throw await refuse(
      `${name} is in a journal format that this Trustdesk does not know.`,
      'Update Trustdesk, or export the journal again.',
    );
  }
  async function* entries(): AsyncGenerator<JournalEntry | string> {
    for await (const { number, text } of lines)
      yield JournalEntry.safeParse(parseJson(text)).data ?? `Line ${number} is damaged.`;
  }
  return { expected: Number(header.entries), entries: entries() };
}
