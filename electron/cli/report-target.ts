import path from 'node:path';
import { assertWritable } from '@app/workspace/files/user-files';
import { REPORT_FORMATS, type ReportFormat } from '@shared/audit';
import { TrustdeskError } from '@shared/errors/index';
import type { ViewOptions } from './view-options';

function formatOf(file: string): ReportFormat {
  const extension = path.extname(file).slice(1).toLowerCase().replace(/^htm$/, 'html');
  const format = REPORT_FORMATS.find((known) => known === extension);
  if (format) return format;
  throw new TrustdeskError('INVALID_INPUT', `The name ${file} does not tell which kind of report to write.`, {
    remedy: 'End it in .html, .csv or .json.',
  });
}

export interface ReportOptions extends ViewOptions {
  root?: string;
  out?: string;
  format?: ReportFormat;
}

/** The file that `--out` names, checked before the long work begins. */
export function reportTarget({ out: file, format }: ReportOptions): { file: string; format: ReportFormat } | undefined {
  if (file === undefined) return undefined;
  const target = { file, format: format ?? formatOf(file) };
  assertWritable(file);
  return target;
}
