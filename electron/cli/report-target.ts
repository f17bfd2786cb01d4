import path from 'node:path';
import { assertWritable } from '@app/workspace/files/user-files';
import { REPORT_FORMATS, type ReportFormat } from '@shared/audit';
import { TrustdeskError } from '@shared/errors/index';

function formatOf(file: string): ReportFormat {
  const extension = path.extname(file).slice(1).toLowerCase().replace(/^htm$/, 'html');
  const format = REPORT_FORMATS.find((known) => known === extension);
  if (format) return format;
  throw new TrustdeskError('INVALID_INPUT', `The name ${file} does not tell which kind of report to write.`, {
    remedy: 'End it in .html, .csv or .json.',
  });
}

/** The file that `--out` names, checked before the long work begins. */
export async function reportTarget(options: {
  out?: string;
  format?: ReportFormat;
}): Promise<{ file: string; format: ReportFormat } | undefined> {
  if (options.out === undefined) return undefined;
  const target = { file: options.out, format: options.format ?? formatOf(options.out) };
  assertWritable(target.file);
  return target;
}
