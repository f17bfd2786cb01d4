import { Option } from 'commander';
import { everyFinding } from '@app/audit/findings';
import { runAudit } from '@app/audit/run-audit';
import { writeReport } from '@app/audit/write-report';
import { REPORT_FORMATS } from '@shared/audit';
import { TrustdeskError } from '@shared/errors/index';
import { timestampText } from '@shared/timestamps';
import { anchorFile } from '../evidence/anchor';
import { cardArgument } from '../inputs';
import type { DefineCommand } from '../invocation';
import { auditLines, findingLines } from '../registry-lines';
import { reportTarget, type ReportOptions } from '../report-target';
import { rootOption, viewOf, withViewOptions } from '../view-options';

export const define: DefineCommand = (command, cli) => {
  withViewOptions(command)
    .description('find what is wrong in the mirrored registry; exits 1 if anything is critical')
    .addOption(rootOption())
    .option('--out <file>', 'also write a report: .html, .csv or .json')
    .addOption(new Option('--format <format>', "the report's format, whatever its name").choices(REPORT_FORMATS))
    .option('--anchor <name>', 'anchor that report on the ledger as this identity')
    .action(async ({ out, format, anchor, root, ...options }: ReportOptions & { anchor?: string }) => {
      cli.judges = true;
      if ((format ?? anchor) !== undefined && out === undefined)
        throw new TrustdeskError('INVALID_INPUT', '--format and --anchor are for the file that --out names.');
      if (anchor !== undefined) await cli.call('identities.get', { name: anchor });
      const report = reportTarget({ out, format });
      const view = await viewOf(cli, options);
      const context = await cli.context();
      const summary = await runAudit(context, { ...view, root: await cardArgument(context, root) }, cli.task);
      if (report) await writeReport(context, { id: summary.id, ...report }, cli.task);

      for await (const finding of everyFinding(context, summary.id, cli.task.signal)) {
        cli.out.result(finding, findingLines(finding));
        await cli.out.drained();
      }
      if (cli.out.json) cli.out.note(auditLines(summary));
      else cli.out.text(auditLines(summary));
      if (summary.bySeverity.critical > 0) cli.record('refused');
      if (report && anchor !== undefined)
        cli.out.note(
          `${report.file} is anchored ${timestampText(await anchorFile(cli, 'report', report.file, anchor))}.`,
        );
    });
};
