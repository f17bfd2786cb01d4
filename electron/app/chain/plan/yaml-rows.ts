import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, type Document, type YAMLSeq } from 'yaml';
import { TrustdeskError } from '@shared/errors/index';
import { columnNamer, type Table, type TableRow, type TableShape } from '../../files/read-table';
import { decodeText } from '../../files/user-files';

export const CHAIN_FILE_VERSION = 1;

const MAX_LIST_ITEMS = 100;
const EMPTY = /^(|~|null)$/;

const invalid = (message: string, remedy?: string): TrustdeskError =>
  new TrustdeskError('CHAIN_FILE_INVALID', message, { remedy });

function findEntries(document: Document, name: string): YAMLSeq['items'] {
  const { contents } = document;
  if (isSeq(contents)) return contents.items;
  if (!isMap(contents) || !contents.has('accreditations')) {
    throw invalid(`${name} has no list named "accreditations".`, 'See the form with `trustdesk chain export`.');
  }
  const version = String(contents.get('version') ?? CHAIN_FILE_VERSION);
  if (Number(version) !== CHAIN_FILE_VERSION) {
    throw invalid(
      `${name} is a chain file of version ${version.slice(0, 20)}; this Trustdesk reads version ${CHAIN_FILE_VERSION}.`,
      'Update Trustdesk, or correct the version.',
    );
  }
  const stray = contents.items.find(({ key }) => !['version', 'accreditations'].includes(String(key)));
  if (stray) throw invalid(`${name} has the unknown section "${String(stray.key).slice(0, 60)}".`);

  const entries = contents.get('accreditations', true);
  if (isSeq(entries)) return entries.items;
  if (isScalar(entries) && EMPTY.test(String(entries.value))) return [];
  throw invalid(`In ${name}, "accreditations" must be a list.`);
}

/** A scalar, or a list of scalars, as the text that a cell would hold. */
function cellOf(node: unknown, document: Document): string | undefined {
  const resolve = (item: unknown): unknown => (isAlias(item) ? item.resolve(document) : item);
  const value = resolve(node);
  if (value === null) return '';
  const items = isSeq(value) ? value.items.slice(0, MAX_LIST_ITEMS + 1).map(resolve) : [value];
  if (items.length > MAX_LIST_ITEMS || !items.every(isScalar)) return undefined;
  return items.map((item) => String(item.value).trim()).join(';');
}

/** The entries of a YAML chain file, as the rows that its CSV would have. */
export function readYamlRows(bytes: Uint8Array, name: string, shape: TableShape): Table {
  const lineCounter = new LineCounter();
  // The failsafe schema keeps `0x…` ids and dates as the text that was written.
  const options = { schema: 'failsafe', lineCounter, prettyErrors: false, logLevel: 'error' } as const;
  const document = parseDocument(decodeText(bytes).replace(/\r\n?/g, '\n'), options);
  const [error] = document.errors;
  if (error) throw invalid(`Line ${lineCounter.linePos(error.pos[0]).line} of ${name} is not YAML: ${error.message}.`);

  const entries = findEntries(document, name);
  if (entries.length > shape.maxRows) {
    throw new TrustdeskError('LIMIT_EXCEEDED', `${name} has more than the limit of ${shape.maxRows} entries.`);
  }
  const columnOf = columnNamer(shape);
  const rows = entries.map((entry): TableRow => {
    const start = isMap(entry) || isScalar(entry) || isSeq(entry) || isAlias(entry) ? entry.range?.[0] : 0;
    const row: TableRow = { line: lineCounter.linePos(start ?? 0).line, cells: new Map() };
    if (!isMap(entry)) return { ...row, fault: 'An entry needs the fields did, role and type.' };
    for (const { key, value } of entry.items) {
      const field = isScalar(key) ? String(key.value).slice(0, 60) : '';
      const column = columnOf(field);
      const cell = cellOf(value, document);
      // Unlike a spreadsheet's extra column, an unknown field is most likely a misspelt limit.
      if (!column) row.fault = `The field "${field}" is not known.`;
      else if (cell === undefined) row.fault = `The field "${field}" must be text, or a short list of texts.`;
      else if (row.cells.has(column)) row.fault = `The field "${column}" is given twice.`;
      else if (!EMPTY.test(cell)) row.cells.set(column, cell);
    }
    return row;
  });
  return { columns: [], rows };
}
