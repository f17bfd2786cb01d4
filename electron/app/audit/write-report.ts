import type { AuditFinding, AuditSummary, ReportFormat } from '@shared/audit';
import { nameRemarks } from '@shared/names';
import type { Task } from '@shared/progress';
import type { Context } from '../context';
import { writeUserFile } from '../files/user-files';
import { csvFile, csvRows } from '../files/write-csv';
import { everyFinding } from './findings';
import { htmlReport } from './html-report';
import { heldAudit } from './run-audit';

type Writer = (summary: AuditSummary, findings: AsyncIterable<AuditFinding>) => AsyncGenerator<string>;

const CHUNK_CHARACTERS = 256 * 1024;

const WRITERS: Record<ReportFormat, Writer> = {
  html: htmlReport,
  async *csv({ at }, findings) {
    yield csvFile(
      ['severity', 'rule', 'name', 'did', 'attributeId', 'message', 'evidence', 'remedy', 'asOf', 'aboutName'],
      [],
    );
    for await (const finding of findings) {
      const { severity, rule, name, did, attributeId, message, evidence, remedy } = finding;
      const facts = Object.entries(evidence).map(([label, value]) => `${label}: ${value}`);
      // With its `0x`, a spreadsheet never takes an id of digits for a number.
      yield csvRows([
        [
          severity,
          rule,
          name,
          did,
          attributeId && `0x${attributeId}`,
          message,
          facts.join(', '),
          remedy,
          at,
          nameRemarks(finding).join('; '),
        ],
      ]);
    }
  },
  async *json({ id: _id, remembered: _remembered, ...summary }, findings) {
    yield `${JSON.stringify({ format: 'trustdesk-audit', version: 1, ...summary }).slice(0, -1)},"findings":[`;
    let separator = '\n';
    for await (const finding of findings) {
      yield separator + JSON.stringify(finding);
      separator = ',\n';
    }
    yield '\n]}\n';
  },
};

async function* inChunks(parts: AsyncIterable<string>): AsyncGenerator<string> {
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
  { id, format, file }: { id: string; format: ReportFormat; file: string },
  task: Task,
): Promise<void> {
  const { summary } = heldAudit(context, id);
  return writeUserFile(file, inChunks(WRITERS[format](summary, everyFinding(context, id, task.signal))), {
    secret: false,
  });
}
