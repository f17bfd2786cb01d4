import path from 'node:path';
import { Option } from 'commander';
import { REPORT_FORMATS, type AuditSummary, type ReportFormat } from '@shared/audit';
import { TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import { timestampText } from '@shared/timestamps';
import { anchorFile } from '../evidence/anchor';
import type { DefineCommand } from '../invocation';
import { findingLines } from '../registry-lines';
import { viewOf, withViewOptions, type ViewOptions } from '../view-options';

interface Options extends ViewOptions {
  out?: string;
  format?: ReportFormat;
  anchor?: string;
}

function formatOf(file: string): ReportFormat {
  const extension = path.extname(file).slice(1).toLowerCase().replace(/^htm$/, 'html');
  const format = REPORT_FORMATS.find((known) => known === extension);
  if (format) return format;
  throw new TrustdeskError('INVALID_INPUT', `The name ${file} does not tell which kind of report to write.`, {
    remedy: 'End it in .html, .csv or .json, or give --format.',
  });
}

function summaryLines({ network, at, syncedAt, attributes, bySeverity, caveats }: AuditSummary): string[] {
  const { critical, warning, info } = bySeverity;
  return [
    `${critical} critical, ${plural(warning, 'warning')} and ${info} for information, in ${plural(attributes, 'attribute')} of ${network.name}.`,
    `Judged as of ${at}, on the sync of ${syncedAt}.`,
    ...caveats,
  ];
}

export const define: DefineCommand = (command, cli) => {
  withViewOptions(command)
    .description('find what is wrong in the mirrored registry; exits 1 if anything is critical')
    .option('--out <file>', 'also write a report: .html, .csv or .json')
    .addOption(new Option('--format <format>', "the report's format, whatever its name").choices(REPORT_FORMATS))
    .option('--anchor <name>', 'anchor that report on the ledger as this identity')
    .action(async ({ out, format, anchor, ...options }: Options) => {
      cli.judges = true;
      if ((format ?? anchor) !== undefined && out === undefined)
        throw new TrustdeskError('INVALID_INPUT', '--format and --anchor are for the file that --out names.');
      if (anchor !== undefined) await cli.call('identities.get', { name: anchor });
      const report = out === undefined ? undefined : { file: out, format: format ?? formatOf(out) };
      if (report) (await import('@app/files/user-files')).assertWritable(report.file);
      const view = await viewOf(cli, options);
      const context = await cli.context();
      const summary = await (await import('@app/audit/run-audit')).runAudit(context, view, cli.task);
      if (report)
        await (await import('@app/audit/write-report')).writeReport(context, { id: summary.id, ...report }, cli.task);

      const { everyFinding } = await import('@app/audit/findings');
      for await (const finding of everyFinding(context, summary.id, cli.task.signal)) {
        cli.out.result(finding, findingLines(finding));
        await cli.out.drained();
      }
      if (cli.out.json) cli.out.note(summaryLines(summary));
      else cli.out.text(summaryLines(summary));
      if (summary.bySeverity.critical > 0) cli.record('refused');
      if (report && anchor !== undefined)
        cli.out.note(
          `${report.file} is anchored ${timestampText(await anchorFile(cli, 'report', report.file, anchor))}.`,
        );
    });
};
