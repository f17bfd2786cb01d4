import { CsvError, parse } from 'csv-parse/sync';
import { TrustdeskError } from '@shared/errors/index';
import { decodeText, withoutCodeFence } from './user-files';

export interface TableShape {
  /** The header is the first row that has all of these. */
  required: readonly string[];
  optional?: readonly string[];
  /** Other headings that people give a column: `{ expiry: 'expires' }`. */
  aliases?: Readonly<Record<string, string>>;
  maxRows: number;
}

export interface TableRow {
  /** Where the row starts in the file, counting from 1. */
  line: number;
  /** Trimmed, by column. An empty cell is absent. */
  cells: Map<string, string>;
  /** Why the cells cannot be trusted to be in the right columns. */
  fault?: string;
}

export interface Table {
  /** Known columns are spelt as in the shape; others as in the file. */
  columns: string[];
  rows: TableRow[];
}

interface RawRow {
  line: number;
  /** Without the empty ones at its end, of which a spreadsheet may save thousands. */
  cells: string[];
  width: number;
}

const SEPARATORS = [',', ';', '\t', '|'];
const MAX_ROWS_ABOVE_HEADER = 20;
/** Empty rows and cells cost the parser as much as others, so the number of rows alone does not bound its work. */
export const TABLE_LIMITS = { lines: 100_000, lineLength: 500_000, cells: 1_000_000 };
// The parser's own limit would count empty rows too.
const ENOUGH_ROWS = new Error('Enough rows have been read.');
const WORKBOOK_MARKS = ['504b0304', 'd0cf11e0'];

/** What a template adds to a heading: "Expiry date (YYYY-MM-DD)", "Name (optional):". */
const HINT = /[([](?:[ymdtj./-]{6,10}|utc|optional|required)[)\]]|:$/g;

export const headingKey = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[\s_*-]/g, '')
    .replace(HINT, '');

function cleanCell(cell: string): string {
  return (
    cell
      .replace(/^[\s\u200b-\u200f\u2060]+/, '')
      .replace(/(?<![\s\u200b-\u200f\u2060])[\s\u200b-\u200f\u2060]+$/, '')
      // The mark by which an export keeps a cell from running as a formula.
      .replace(/^'(?=[=+\-@])/, '')
  );
}

function tooLarge(what: string): TrustdeskError {
  return new TrustdeskError('LIMIT_EXCEEDED', `The table has ${what}.`, {
    remedy: 'Delete the rows and columns that are not used, or split the file.',
  });
}

/** A spreadsheet may save a million empty rows below the last one that was filled in. */
function withoutEmptyEnd(text: string): string {
  const padding = new Set([...SEPARATORS, ' ', '\r', '\n']);
  let end = text.length;
  while (end > 0 && padding.has(text.charAt(end - 1))) end--;
  // The last row keeps its own separators: in `sep=;` one is the whole message.
  const lineEnd = text.slice(end).search(/[\r\n]/);
  return lineEnd < 0 ? text : text.slice(0, end + lineEnd);
}

function linesOf(text: string): string[] {
  const { lines: most, lineLength } = TABLE_LIMITS;
  const lines = text.split(/\r\n?|\n/, most + 1);
  if (lines.length > most) throw tooLarge(`more than the limit of ${most} lines`);
  const long = lines.findIndex(({ length }) => length > lineLength);
  if (long >= 0) throw tooLarge(`more than the limit of ${lineLength} characters in line ${long + 1}`);
  return lines;
}

function splitRows(text: string, delimiter: string, limit: number, tolerant: boolean): RawRow[] {
  const rows: RawRow[] = [];
  let nextLine = 1;
  let cellCount = 0;
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== '\t',
      on_record: (record, { lines }) => {
        const all = record.map((cell) => cell && cleanCell(cell));
        const cells = all.slice(0, all.findLastIndex(Boolean) + 1);
        if (cells.length > 0) rows.push({ line: nextLine, cells, width: all.length });
        cellCount += cells.length;
        if (cellCount > TABLE_LIMITS.cells) throw tooLarge(`more than the limit of ${TABLE_LIMITS.cells} cells`);
        nextLine = lines + 1;
        if (rows.length >= limit) throw ENOUGH_ROWS;
        return null;
      },
    });
  } catch (cause) {
    if (cause === ENOUGH_ROWS) return rows;
    if (!(cause instanceof CsvError)) throw cause;
    if (!tolerant) {
      throw new TrustdeskError('TABLE_UNREADABLE', `Line ${nextLine} has a quotation mark that is never closed.`, {
        cause,
      });
    }
  }
  return rows;
}

/** Gives the known column that a heading stands for, whatever its case and spacing. */
export function columnNamer(shape: TableShape): (heading: string) => string | undefined {
  const known = new Map([
    ...[...shape.required, ...(shape.optional ?? [])].map((column) => [headingKey(column), column] as const),
    ...Object.entries(shape.aliases ?? {}).map(([alias, column]) => [headingKey(alias), column] as const),
  ]);
  return (heading) => known.get(headingKey(heading));
}

function findHeader(text: string, name: string, shape: TableShape) {
  const columnOf = columnNamer(shape);
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  const candidates = (declared ? [declared] : SEPARATORS).flatMap((delimiter) =>
    splitRows(text, delimiter, MAX_ROWS_ABOVE_HEADER + 1, true)
      .filter(({ line }) => !declared || line > 1)
      .map(({ line, cells, width }) => {
        const columns = cells.map((cell) => columnOf(cell) ?? cell);
        const missing = shape.required.filter((column) => !columns.includes(column));
        return { delimiter, line, columns, width, missing, known: cells.filter(columnOf).length };
      }),
  );
  const [best] = candidates.sort((a, b) => a.missing.length - b.missing.length || b.known - a.known || a.line - b.line);
  if (!best) throw new TrustdeskError('TABLE_UNREADABLE', `${name} is empty.`);
  if (best.missing.length > 0) {
    throw new TrustdeskError('TABLE_UNREADABLE', `${name} has no column named ${best.missing.join(' or ')}.`, {
      remedy: `Start the table with a row that names its columns: ${shape.required.join(', ')}.`,
    });
  }
  const seen = new Set<string>();
  const repeated = best.columns.find((column) => column && seen.size === seen.add(column).size);
  if (repeated) throw new TrustdeskError('TABLE_UNREADABLE', `${name} has two columns named ${repeated}.`);
  return best;
}

/** As a spreadsheet names it. */
const columnLetters = (index: number): string =>
  (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));

/** R and pandas number the rows in a first column without a heading. */
function areNumbered(rows: readonly RawRow[]): boolean {
  return [0, 1].some((first) => rows.every(({ cells }, index) => cells[0] === String(first + index)));
}

function toRow({ line, cells }: RawRow, columns: readonly string[], width: number, isNumbered: boolean): TableRow {
  const named = cells.flatMap((cell, index) => (cell && columns[index] ? [[columns[index], cell] as const] : []));
  const row: TableRow = { line, cells: new Map(named) };
  const unheaded = cells.findIndex((cell, index) => cell && !columns[index] && !(isNumbered && index === 0));
  if (cells.length > width) {
    row.fault = 'It has more cells than the header. Put quotation marks around a value that holds the separator.';
  } else if (unheaded >= 0) {
    row.fault = `Column ${columnLetters(unheaded)} is filled in but has no heading. Give it one, or empty it.`;
  }
  return row;
}

/** A CSV file as spreadsheets save it: any common encoding and separator, `sep=`, title rows and empty rows. */
export function readTable(bytes: Uint8Array, name: string, shape: TableShape): Table {
  if (WORKBOOK_MARKS.includes(Buffer.from(bytes.subarray(0, 4)).toString('hex'))) {
    throw new TrustdeskError('TABLE_UNREADABLE', `${name} is a workbook or an archive, not a CSV file.`);
  }
  const text = linesOf(withoutEmptyEnd(withoutCodeFence(decodeText(bytes)))).join('\n');
  if (text.slice(0, 2).includes('\0')) {
    throw new TrustdeskError('TABLE_UNREADABLE', `${name} is not text, or is UTF-16 without a byte order mark.`, {
      remedy: 'Save it as CSV in UTF-8.',
    });
  }
  const { delimiter, line, columns, width } = findHeader(text, name, shape);
  const rows = splitRows(text, delimiter, shape.maxRows + MAX_ROWS_ABOVE_HEADER + 2, false).filter(
    (row) => row.line > line,
  );
  if (rows.length > shape.maxRows) {
    throw new TrustdeskError('LIMIT_EXCEEDED', `${name} has more than the limit of ${shape.maxRows} rows.`);
  }
  const isNumbered = areNumbered(rows);
  return { columns: columns.filter(Boolean), rows: rows.map((row) => toRow(row, columns, width, isNumbered)) };
}
