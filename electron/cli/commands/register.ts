import { Option } from 'commander';
import { openRegister } from '@app/audit/register/register';
import { checkRegister, registerSigner, signatureFileOf } from '@app/audit/register/signature';
import { writeRegister } from '@app/audit/register/write-register';
import { REPORT_FORMATS } from '@shared/audit';
import { TrustdeskError } from '@shared/errors/index';
import type { RegisterRow } from '@shared/register';
import { plural } from '@shared/text';
import { cardArgument } from '../inputs';
import type { DefineCommand, Invocation } from '../invocation';
import { namedText } from '../registry-lines';
import { reportTarget, type ReportOptions } from '../report-target';
import { rootOption, syncedContext, viewOf, withViewOptions } from '../view-options';

type Options = ReportOptions & { as?: string; check?: string };

function rowLines(row: RegisterRow): string[] {
  const { state, name, role, types, accreditedBy, since, block, transaction, reason } = row;
  const details = [
    `${role ?? 'No role'}${types.length > 0 ? ` for ${types.join(', ')}` : ''}, by ${accreditedBy}`,
    since && `Recorded ${since} in block ${block}, transaction ${transaction}`,
    reason,
  ];
  return [
    `${state.padEnd(13)} ${namedText({ ...row, name: name ?? undefined })}`,
    ...details.flatMap((line) => (line ? `${' '.repeat(14)}${line}` : [])),
  ];
}

async function printRegister(cli: Invocation, { root, out, format, as, ...options }: Options): Promise<void> {
  if ((format ?? as) !== undefined && out === undefined)
    throw new TrustdeskError('INVALID_INPUT', '--format and --as are for the file that --out names.');
  const target = reportTarget({ out, format });
  const view = await viewOf(cli, options);
  const context = await cli.context();
  const { heading, rows } = await openRegister(context, { ...view, root: await cardArgument(context, root) }, cli.task);
  const sign = as === undefined ? undefined : await registerSigner(context, as, cli.task);
  if (sign) await cli.confirm(`${as} signs the register of ${heading.network.name} as of ${heading.at}.`);

  const counts = new Map<string, number>();
  async function print(row: RegisterRow): Promise<RegisterRow> {
    counts.set(row.state, (counts.get(row.state) ?? 0) + 1);
    cli.out.result(row, target ? [] : rowLines(row));
    await cli.out.drained();
    return row;
  }
  async function* printed(): AsyncGenerator<RegisterRow> {
    for await (const row of rows()) yield print(row);
  }
  if (target) {
    await writeRegister(target, heading, printed());
    await sign?.(target.file);
  } else for await (const row of rows()) await print(row);

  const states = [...counts].map(([state, count]) => `${count} ${state}`).join(', ');
  const summary = [
    `${plural(heading.total, 'accreditation')} in ${heading.network.name}${states && `: ${states}`}.`,
    `As of ${heading.at}, on the sync of ${heading.syncedAt}.`,
    ...heading.caveats,
    ...(target ? [`Wrote ${target.file}${sign ? ` and its signature, ${signatureFileOf(target.file)}` : ''}.`] : []),
  ];
  if (cli.out.json) cli.out.note(summary);
  else cli.out.text(summary);
}

export const define: DefineCommand = (command, cli) => {
  withViewOptions(command)
    .description("list every accreditation with the verifier's state, its accreditor and its transaction")
    .addOption(rootOption())
    .option('--out <file>', 'write it to a file: .html, .csv or .json')
    .addOption(new Option('--format <format>', "the file's format, whatever its name").choices(REPORT_FORMATS))
    .option('--as <name>', 'sign that file as this identity, in FILE.jws')
    .addOption(
      new Option('--check <file>', 'only check the signature of such a file').conflicts([
        'at',
        'snapshot',
        'root',
        'out',
        'as',
      ]),
    )
    .action(async (options: Options) => {
      if (options.check === undefined) return printRegister(cli, options);
      const checked = await checkRegister(await syncedContext(cli), options.check);
      cli.out.result(checked, checked.message);
    });
};
