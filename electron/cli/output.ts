import { once } from 'node:events';
import type { Progress } from '@shared/progress';
import { replaceInvisible, revealInvisible } from '@shared/text';

const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** JSON leaves C1 controls, direction overrides and other invisible characters bare, and a terminal would obey them. */
export function terminalSafeJson(json: string): string {
  return json.replace(/[\u007f-\uffff]+/g, (text) =>
    replaceInvisible(text, (found) => found.split('').map(escaped).join('')),
  );
}

export type Lines = string | readonly string[];

/** A line break inside one line is shown, not obeyed, so a stranger's text cannot pose as a line of ours. */
export function textLines(lines: Lines): string {
  return [lines]
    .flat()
    .map((line) => `${revealInvisible(line)}\n`)
    .join('');
}

export function table(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

const CLEAR_LINE = '\r\x1b[K';
const PROGRESS_INTERVAL_MS = process.stderr.isTTY ? 100 : 2000;

/** Results go to standard output; whatever is said about them goes to standard error. */
export class Output {
  #progressShownAt = process.stderr.isTTY ? 0 : Date.now();
  #progressOnScreen = false;

  constructor(readonly json: boolean) {}

  /** One result: the record with `--json`, else the lines. */
  result(record: object, lines: Lines): void {
    this.write(this.json ? `${terminalSafeJson(JSON.stringify(record))}\n` : textLines(lines));
  }

  /** One result for each record, or a line that says that there is none. */
  list<Item extends object>(records: readonly Item[], linesOf: (record: Item) => Lines, ifNone: string): void {
    for (const record of records) this.result(record, linesOf(record));
    if (records.length === 0) this.text(ifNone);
  }

  /** One result for each record, in columns. */
  table<Item extends object>(records: readonly Item[], rowOf: (record: Item) => string[], heading?: string[]): void {
    const lines = table([...(heading ? [heading] : []), ...records.map(rowOf)]);
    if (heading) this.text(lines.shift() ?? '');
    records.forEach((record, index) => this.result(record, lines[index] ?? ''));
  }

  /** Lines for people, such as a heading or "Nothing to do". `--json` leaves them out. */
  text(lines: Lines): void {
    if (!this.json) this.write(textLines(lines));
  }

  note(lines: Lines): void {
    this.clearProgress();
    process.stderr.write(textLines(lines));
  }

  noteUnlisted({ items, total }: { items: unknown[]; total: number }): void {
    if (total > items.length) this.note(`These are the newest ${items.length} of ${total}.`);
  }

  /** Text that is already safe for a terminal. */
  write(text: string | Uint8Array): void {
    this.clearProgress();
    process.stdout.write(text);
  }

  /** Long output awaits this between results, so that a slow reader does not fill our memory. */
  async drained(): Promise<void> {
    if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain');
  }

  /** Resolves once all results have left this process. */
  flushed(): Promise<void> {
    return new Promise((resolve) => process.stdout.write('', (error) => error || resolve()));
  }

  progress({ message, done, total }: Progress): void {
    if (Date.now() - this.#progressShownAt < PROGRESS_INTERVAL_MS) return;
    this.#progressShownAt = Date.now();
    const count = done === undefined ? '' : total === undefined ? ` (${done})` : ` (${done} of ${total})`;
    const line = revealInvisible(message + count);
    this.#progressOnScreen = process.stderr.isTTY;
    process.stderr.write(
      process.stderr.isTTY ? CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1) : `${line}\n`,
    );
  }

  clearProgress(): void {
    if (this.#progressOnScreen) process.stderr.write(CLEAR_LINE);
    this.#progressOnScreen = false;
  }
}

export const indent = (lines: readonly string[], by = 2): string[] => lines.map((line) => ' '.repeat(by) + line);
