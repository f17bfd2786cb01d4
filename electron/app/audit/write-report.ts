import type { Context, Task } from '@app/workspace/context';
import { writeUserFile } from '@app/workspace/files/user-files';
import { csvFile, csvRows, type Cell } from '@app/workspace/files/write-csv';
import type { AuditFinding, AuditSummary, ReportFormat } from '@shared/audit';
import type { Disposition } from '@shared/engagement';
import { nameRemarks } from '@shared/names';
import type { FindingFilter } from '@store/audit-results';
import { everyFinding, summaryUnder } from './findings';
import { htmlReport } from './html-report';

type Writer = (summary: AuditSummary, findings: AsyncIterable<AuditFinding>) => AsyncGenerator<string>;

const CHUNK_CHARACTERS = 256 * 1024;

const COLUMNS = [
  ...([
    'severity',
    'rule',
    'name',
    'did',
    'attributeId',
    'message',
    'evidence',
    'remedy',
    'asOf',
    'aboutName',
  ] as const),
  ...(['id', 'disposition', 'reason', 'decidedBy', 'decidedAt'] as const),
];

function csvRow(cells: Partial<Record<(typeof COLUMNS)[number], Cell>>, of?: Disposition): string {
  const all = { ...cells, disposition: of?.decision, reason: of?.reason, decidedBy: of?.author, decidedAt: of?.date };
  return csvRows([COLUMNS.map((column) => all[column])]);
}

const WRITERS: Record<ReportFormat, Writer> = {
  html: htmlReport,
  async *csv({ at: asOf, closed }, findings) {
    yield csvFile(COLUMNS, []);
    for await (const { disposition, ...finding } of findings) {
      const facts = Object.entries(finding.evidence).map(([label, value]) => `${label}: ${value}`);
      // With its `0x`, a spreadsheet never takes an id of digits for a number.
      const attributeId = finding.attributeId && `0x${finding.attributeId}`;
      const aboutName = nameRemarks(finding).join('; ');
      yield csvRow({ ...finding, attributeId, evidence: facts.join(', '), asOf, aboutName }, disposition);
    }
    for (const gone of closed) {
      const { rule, did, findingId: id } = gone;
      yield csvRow({ severity: 'closed', rule, did, message: 'Not found in this audit.', asOf, id }, gone);
    }
  },
  json: ({ id: _id, remembered: _remembered, ...summary }, findings) =>
    jsonReport({ format: 'trustdesk-audit', version: 1, ...summary }, 'findings', findings),
};

/** One JSON object, whose last member is a list that may be too long to hold. */
export async function* jsonReport(head: object, member: string, items: AsyncIterable<object>): AsyncGenerator<string> {
  yield `${JSON.stringify(head).slice(0, -1)},"${member}":[`;
  let separator = '\n';
  for await (const item of items) {
    yield separator + JSON.stringify(item);
    separator = ',\n';
  }
  yield '\n]}\n';
}

export async function* inChunks(parts: AsyncIterable<string>): AsyncGenerator<string> {
  let chunk = '';
  for await (const part of parts) {
    chunk += part;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

export function writeReport(
  context: Context,
  { id, format, file, filter = {} }: { id: string; format: ReportFormat; file: string; filter?: FindingFilter },
  task: Task,
): Promise<void> {
  const summary = summaryUnder(context, id, filter);
  return writeUserFile(file, inChunks(WRITERS[format](summary, everyFinding(context, id, task.signal, filter))), {
    secret: false,
  });
}
