import { fact, PAGE_END, pageStart, text } from '@app/workspace/files/printable';
import { writeUserFile } from '@app/workspace/files/user-files';
import { csvFile, csvRows } from '@app/workspace/files/write-csv';
import type { ReportFormat } from '@shared/audit';
import { NAME_DOUBTS } from '@shared/names';
import type { RegisterRow } from '@shared/register';
import { inChunks, jsonReport } from '../write-report';
import type { Register } from './register';

type Writer = (heading: Register['heading'], rows: AsyncIterable<RegisterRow>) => AsyncGenerator<string>;

const COLUMNS = [
  ...(['did', 'name', 'role', 'types', 'accreditedBy', 'attributeId', 'state', 'since', 'block'] as const),
  ...(['transaction', 'nameSource', 'nameDoubt', 'identifiers', 'validUntil', 'reason'] as const),
];

const code = (value: string | null | undefined): string => (value ? `<code>${text(value)}</code>` : '');

function htmlRow(row: RegisterRow): string {
  const { name, nameSource, nameDoubt, role, types, state, reason, since, block, validUntil } = row;
  const cells = [
    (name ? `<strong>${text(name)}</strong>${nameSource === 'registry' ? ' (self-declared)' : ''}` : '') +
      code(nameDoubt && `Beware: ${NAME_DOUBTS[nameDoubt]}`) +
      code(row.identifiers?.join(', ')) +
      code(row.did),
    text([role ?? 'No role', ...types].join(', ')) +
      code(`by ${row.accreditedBy}`) +
      code(`attribute ${row.attributeId}`),
    `<strong>${state}</strong>${code(reason ?? (validUntil && `until ${validUntil}`))}`,
    since ? `${since}, block ${block}${code(row.transaction)}` : 'No log dates it',
  ];
  return `<tr><td>${cells.join('</td><td>')}</td></tr>\n`;
}

const WRITERS: Record<ReportFormat, Writer> = {
  json: (heading, rows) => jsonReport({ format: 'trustdesk-register', version: 1, ...heading }, 'rows', rows),
  async *csv({ at }, rows) {
    yield csvFile([...COLUMNS, 'asOf'], []);
    for await (const row of rows) {
      // With its `0x`, a spreadsheet never takes an id of digits for a number.
      const cells = {
        ...row,
        types: row.types.join(', '),
        identifiers: row.identifiers?.join(', '),
        attributeId: `0x${row.attributeId}`,
      };
      yield csvRows([[...COLUMNS.map((column) => cells[column]), at]]);
    }
  },
  async *html({ network, at, syncedAt, root, pinnedRoots, total, caveats, snapshot }, rows) {
    const facts = [
      fact('Network', network.baseUrl),
      fact('Chain of', root),
      fact('As of', at),
      fact('Last synced', syncedAt),
      fact('Accreditations', String(total)),
      fact('Pinned roots', ...pinnedRoots),
      fact('Snapshot', ...(snapshot ? [`SHA-256 of the file: ${snapshot.id}`, snapshot.provenance] : [])),
      fact('Limits', ...caveats),
    ];
    yield `${pageStart(`Register of ${network.name}`)}\n<table class="facts">${facts.join('')}</table>
<table><thead><tr><th>Organisation</th><th>Accreditation</th><th>State</th><th>Recorded</th></tr></thead>\n`;
    for await (const row of rows) yield htmlRow(row);
    yield `</table>${PAGE_END}`;
  },
};

export function writeRegister(
  { file, format }: { file: string; format: ReportFormat },
  heading: Register['heading'],
  rows: AsyncIterable<RegisterRow>,
): Promise<void> {
  return writeUserFile(file, inChunks(WRITERS[format](heading, rows)), { secret: false });
}
