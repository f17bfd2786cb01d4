import { stringify } from 'csv-stringify/sync';
import { revealInvisible } from '@shared/text';

export type Cell = string | number | boolean | null | undefined;

/** Lets a spreadsheet see that the file is UTF-8. */
export const CSV_MARK = '\uFEFF';

/** Rows in which no cell runs as a formula, even when a spreadsheet splits them on semicolons. */
export function csvRows(rows: readonly (readonly Cell[])[]): string {
  const defuse = (text: string): string => revealInvisible(text).replace(/(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  return stringify([...rows], { record_delimiter: 'windows', cast: { string: defuse, boolean: String } });
}

export function csvFile(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  return CSV_MARK + csvRows([header, ...rows]);
}
