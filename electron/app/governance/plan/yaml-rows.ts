import { isAlias, isMap, isScalar, isSeq, visit, type Document, type YAMLSeq } from 'yaml';
import { columnNamer, type Table, type TableRow, type TableShape } from '@app/workspace/files/read-table';
import { readYaml } from '@app/workspace/files/read-yaml';
import { decodeText } from '@app/workspace/files/user-files';
import { errorWith, TrustdeskError } from '@shared/errors/index';

export const CHAIN_FILE_VERSION = 1;

export const MAX_CELL_LENGTH = 2048;
const MAX_LIST_ITEMS = 100;
const EMPTY = /^(|~|null)$/;

const invalid = errorWith('CHAIN_FILE_INVALID');

function findEntries(document: Document, name: string): YAMLSeq['items'] {
  const { contents } = document;
  if (isSeq(contents)) return contents.items;
  if (!isMap(contents) || !contents.has('accreditations')) {
    throw invalid(
      `${name} has no list named "accreditations".`,
      'To see the form, export the chain with `trustdesk chain export`.',
    );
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

/** What each alias stands for. The library would search the whole document for each one. */
function aliasTargets(document: Document): Map<unknown, unknown> {
  const [anchors, targets] = [new Map<string, unknown>(), new Map<unknown, unknown>()];
  visit(document, {
    Node(_key, node) {
      if (isAlias(node)) targets.set(node, anchors.get(node.source));
      else if (node.anchor) anchors.set(node.anchor, node);
    },
  });
  return targets;
}

/** A scalar, or a list of scalars, as the text that a cell would hold. */
function cellOf(node: unknown, targets: Map<unknown, unknown>): string | undefined {
  const resolve = (item: unknown): unknown => (isAlias(item) ? targets.get(item) : item);
  const value = resolve(node);
  if (value === null) return '';
  const items = isSeq(value) ? value.items.slice(0, MAX_LIST_ITEMS + 1).map(resolve) : [value];
  if (items.length > MAX_LIST_ITEMS || !items.every(isScalar)) return undefined;
  // Aliases could otherwise repeat one long text for every row.
  const texts = items.map((item) => String(item.value));
  if (texts.reduce((sum, { length }) => sum + length, 0) > MAX_CELL_LENGTH) return undefined;
  return texts.map((text) => text.trim()).join(';');
}

/** The entries of a YAML chain file, as the rows that its CSV would have. */
export function readYamlRows(bytes: Uint8Array, name: string, shape: TableShape): Table {
  // The failsafe schema keeps `0x…` ids and dates as the text that was written.
  const { document, lineAt, fault } = readYaml(decodeText(bytes), name, 'failsafe');
  if (fault) throw invalid(`Line ${fault.line} of ${name} is not YAML: ${fault.message}.`);

  const entries = findEntries(document, name);
  if (entries.length > shape.maxRows) {
    throw new TrustdeskError('LIMIT_EXCEEDED', `${name} has more than the limit of ${shape.maxRows} entries.`);
  }
  const targets = aliasTargets(document);
  const columnOf = columnNamer(shape);
  const rows = entries.map((entry): TableRow => {
    const start = isMap(entry) || isScalar(entry) || isSeq(entry) || isAlias(entry) ? entry.range?.[0] : 0;
    const row: TableRow = { line: lineAt(start ?? 0), cells: new Map() };
    if (!isMap(entry)) return { ...row, fault: 'An entry needs the fields did, role and type.' };
    for (const { key, value } of entry.items) {
      const field = isScalar(key) ? String(key.value).slice(0, 60) : '';
      const column = columnOf(field);
      const cell = cellOf(value, targets);
      // Unlike a spreadsheet's extra column, an unknown field is most likely a misspelt limit.
      if (!column) row.fault = `The field "${field}" is not known.`;
      else if (cell === undefined)
        row.fault = `The field "${field}" must be a text or a list of texts, within the limit of ${MAX_CELL_LENGTH} characters.`;
      else if (row.cells.has(column)) row.fault = `The field "${column}" is given twice.`;
      else if (!EMPTY.test(cell)) row.cells.set(column, cell);
    }
    return row;
  });
  return { columns: [], rows };
}
