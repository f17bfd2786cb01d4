import { Argument } from 'commander';
import { exportEngagement } from '@app/audit/engagement/export-engagement';
import { reproduce } from '@app/audit/engagement/reproduce';
import { writeReport } from '@app/audit/write-report';
import { DECISIONS, DIFFERENCE_WORDS, dispositionText, type Decision } from '@shared/engagement';
import { plural } from '@shared/text';
import { nonEmpty } from '../arguments';
import { cardArgument } from '../inputs';
import { subcommand, type DefineCommand } from '../invocation';
import { auditLines } from '../registry-lines';
import { reportTarget } from '../report-target';
import { rootOption, syncedContext, viewOf, withViewOptions, type ViewOptions } from '../view-options';

export const define: DefineCommand = (command, cli) => {
  command.description('decide on findings, and hand an audit to a colleague');

  withViewOptions(command.command('decide'))
    .description('give a finding a disposition, which every later report shows')
    .argument('<finding>', 'its id, as `audit` prints it')
    .addArgument(new Argument('<decision>').choices(DECISIONS))
    .requiredOption('--reason <text>', 'why', nonEmpty)
    .requiredOption('--author <name>', 'who decided', nonEmpty)
    .action(
      async (findingId: string, decision: Decision, options: ViewOptions & { reason: string; author: string }) => {
        const { id } = await cli.call('audit.run', await viewOf(cli, options));
        const { reason, author } = options;
        const disposition = await cli.call('audit.decide', { id, findingId, decision, reason, author });
        cli.out.result(disposition, `${disposition.findingId}: ${dispositionText(disposition, false)}`);
      },
    );

  withViewOptions(command.command('export <file>'))
    .description('write snapshot, scope, moment, pins, names, findings and dispositions to one file')
    .addOption(rootOption())
    .option('--as <name>', 'sign it as this identity')
    .action(async (file: string, { snapshot, ...options }: ViewOptions & { root?: string; as?: string }) => {
      const context = await (snapshot === undefined ? syncedContext(cli) : cli.context({ offline: true }));
      if (options.as !== undefined) await cli.confirm(`${options.as} signs an audit, vouching for what it holds.`);
      const root = await cardArgument(context, options.root);
      const summary = await exportEngagement(context, { file, snapshotFile: snapshot, ...options, root }, cli.task);
      cli.out.result({ file, ...summary }, [...auditLines(summary), `Wrote ${file}.`]);
    });

  subcommand(
    command,
    'reproduce <file>',
    "run such a file's audit again, offline; exits 1 unless the findings are identical",
  )
    .option('--out <file>', 'also write the report: .html, .csv or .json')
    .action(async (file: string, options: { out?: string }) => {
      cli.judges = true;
      const report = reportTarget(options);
      const context = await cli.context({ offline: true });
      const reproduction = await reproduce(context, file, cli.task);
      const { differences, notes, summary } = reproduction;
      if (report) await writeReport(context, { id: summary.id, ...report }, cli.task);
      cli.out.result(reproduction, [
        differences.length > 0
          ? `The report differs from the file's in ${plural(differences.length, 'finding')}.`
          : "The report is identical to the file's.",
        ...differences.map(
          ({ difference, id, rule, did, message }) =>
            `  ${DIFFERENCE_WORDS[difference]}: ${id} ${rule} ${did}: ${message}`,
        ),
        ...auditLines(summary),
        ...notes,
      ]);
      if (differences.length > 0) cli.record('refused');
    });
};
