import { CsvError, parse } from 'csv-parse/sync';
import { TrustdeskError } from '@shared/errors/index';
import { decodeText } from './user-files';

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
  cells: string[];
}

const SEPARATORS = [',', ';', '\t', '|'];
const MAX_ROWS_ABOVE_HEADER = 20;
// The parser's own limit would count empty rows too.
const ENOUGH_ROWS = new Error('Enough rows have been read.');
const WORKBOOK_MARKS = ['504b0304', 'd0cf11e0'];

const headingKey = (heading: string): string => heading.toLowerCase().replace(/[\s_*-]/g, '');

function cleanCell(cell: string): string {
  return (
    cell
      .replace(/^[\s\u200b-\u200f\u2060]+/, '')
      .replace(/(?<![\s\u200b-\u200f\u2060])[\s\u200b-\u200f\u2060]+$/, '')
      // The mark by which an export keeps a cell from running as a formula.
      .replace(/^'(?=[=+\-@])/, '')
  );
}

function splitRows(text: string, delimiter: string, limit: number, tolerant: boolean): RawRow[] {
  const rows: RawRow[] = [];
  let nextLine = 1;
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== '\t',
      on_record: (record, { lines }) => {
        const cells = record.map(cleanCell);
        if (cells.some(Boolean)) rows.push({ line: nextLine, cells });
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
      .map(({ line, cells }) => {
        const columns = cells.map((cell) => columnOf(cell) ?? cell);
        const missing = shape.required.filter((column) => !columns.includes(column));
        return { delimiter, line, columns, missing, known: cells.filter(columnOf).length };
      }),
  );
  const [best] = candidates.sort((a, b) => a.missing.length - b.missing.length || b.known - a.known || a.line - b.line);
  if (!best) throw new TrustdeskError('TABLE_UNREADABLE', `${name} is empty.`);
  if (best.missing.length > 0) {
    throw new TrustdeskError('TABLE_UNREADABLE', `${name} has no column named ${best.missing.join(' or ')}.`, {
      remedy: `Start the table with a row that names its columns: ${shape.required.join(', ')}.`,
    });
  }
  const repeated = best.columns.find((column, index) => column && best.columns.indexOf(column) !== index);
  if (repeated) throw new TrustdeskError('TABLE_UNREADABLE', `${name} has two columns named ${repeated}.`);
  return best;
}

function toRow({ line, cells }: RawRow, columns: readonly string[]): TableRow {
  const named = cells.flatMap((cell, index) => (cell && columns[index] ? [[columns[index], cell] as const] : []));
  const row: TableRow = { line, cells: new Map(named) };
  if (cells.slice(columns.length).some(Boolean)) {
    row.fault = 'It has more cells than the header. Put quotation marks around a value that holds the separator.';
  }
  return row;
}

/** A CSV file as spreadsheets save it: any common encoding and separator, `sep=`, title rows and empty rows. */
export function readTable(bytes: Uint8Array, name: string, shape: TableShape): Table {
  if (WORKBOOK_MARKS.includes(Buffer.from(bytes.subarray(0, 4)).toString('hex'))) {
    throw new TrustdeskError('TABLE_UNREADABLE', `${name} is a workbook or an archive, not a CSV file.`);
  }
  const text = decodeText(bytes).replace(/\r\n?/g, '\n');
  const { delimiter, line, columns } = findHeader(text, name, shape);
  const rows = splitRows(text, delimiter, shape.maxRows + MAX_ROWS_ABOVE_HEADER + 2, false).filter(
    (row) => row.line > line,
  );
  if (rows.length > shape.maxRows) {
    throw new TrustdeskError('LIMIT_EXCEEDED', `${name} has more than the limit of ${shape.maxRows} rows.`);
  }
  return { columns: columns.filter(Boolean), rows: rows.map((row) => toRow(row, columns)) };
}
