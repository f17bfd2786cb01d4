import type { TrustdeskError } from '@shared/errors/index';
import type { Named } from '@shared/registry';
import { filterFor } from '@shared/text';
import type { Caller } from '../api';
import { nameOf } from '../format/accreditation';
import { shorten } from '../format/identifiers';
import { formatDay, formatMoment, isMoment, type Moment } from '../format/time';
import type { Wording } from '../format/verdicts';
import { useNames } from '../stores/names';

/** What a column says of a row is what the cell shows, the filter matches and the export holds. */
export interface Column<Row> {
  /** Names the cell's slot. Without that slot or one of the functions below, the cell shows `row[key]`. */
  key: string;
  label: string;
  /** Pixels. Columns without a width share the rest, in proportion to `grow`. */
  width?: number;
  grow?: number;
  align?: 'end';
  /** Left out, the last first, where the table is too narrow for all. */
  optional?: boolean;
  text?: (row: Row) => string | undefined;
  badge?: (row: Row) => Wording;
  /** A bare DID is given the name that this workspace knows. */
  party?: (row: Row) => Named | string | null | undefined;
  time?: (row: Row) => Moment | null | undefined;
  day?: (row: Row) => Moment | null | undefined;
}

export const ROW_HEIGHT = 32;
const NARROWEST_SHARE = 110;

const least = ({ width, grow = 1 }: Pick<Column<unknown>, 'width' | 'grow'>): number => width ?? NARROWEST_SHARE * grow;
const leastOf = <Row>(columns: readonly Column<Row>[]): number => columns.reduce((sum, one) => sum + least(one), 0);

export function columnsWithin<Row>(columns: readonly Column<Row>[], width: number): readonly Column<Row>[] {
  const spare = columns.findLast(({ optional }) => optional);
  if (!spare || leastOf(columns) <= width) return columns;
  return columnsWithin(
    columns.filter((column) => column !== spare),
    width,
  );
}

export function gridOf<Row>(columns: readonly Column<Row>[]) {
  return {
    '--columns': columns
      .map((column) => (column.width ? `${column.width}px` : `minmax(${least(column)}px, ${column.grow ?? 1}fr)`))
      .join(' '),
    minWidth: `${leastOf(columns)}px`,
  };
}

export function partyOf<Row>(column: Column<Row>, row: Row): Named | undefined {
  const party = column.party?.(row) ?? undefined;
  return typeof party === 'string' ? (useNames().of(party) ?? { did: party }) : party;
}

export const momentOf = <Row>({ time, day }: Column<Row>, row: Row): Moment | undefined =>
  (time ?? day)?.(row) ?? undefined;

export function cellText<Row>(column: Column<Row>, row: Row): string {
  const [party, moment] = [partyOf(column, row), momentOf(column, row)];
  if (party) return party.name ?? shorten(party.did);
  if (moment !== undefined) return isMoment(moment) ? (column.day ? formatDay : formatMoment)(moment) : String(moment);
  if (column.badge) return column.badge(row).word;
  if (column.text) return column.text(row) ?? '';
  return column.party || column.time || column.day ? '' : String((row as Record<string, unknown>)[column.key] ?? '');
}

export function rowsMatching<Row>(columns: readonly Column<Row>[], rows: readonly Row[], text = ''): readonly Row[] {
  if (!text) return rows;
  const matches = filterFor(text);
  return rows.filter((row) =>
    matches(...columns.flatMap((column) => [cellText(column, row), partyOf(column, row)?.did])),
  );
}

/** For a spreadsheet: the heading first, times in full, and each DID beside its name. */
export function exportedRows<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): string[][] {
  const cellsOf = (column: Column<Row>, row: Row): string[] => {
    const [party, moment] = [partyOf(column, row), momentOf(column, row)];
    if (column.party) return [party ? exportedName(party) : cellText(column, row), party?.did ?? ''];
    return [moment !== undefined && isMoment(moment) ? new Date(moment).toISOString() : cellText(column, row)];
  };
  const labelled = columns.filter(({ label }) => label);
  return [
    labelled.flatMap(({ label, party }) => (party ? [label, `${label} (DID)`] : label)),
    ...rows.map((row) => labelled.flatMap((column) => cellsOf(column, row))),
  ];
}

const exportedName = (party: Named): string => (party.name ? nameOf(party) : '');

/** Where a key moves the cursor of a list, if it is one that moves it. */
export function indexAfterKey(key: string, index: number, total: number): number | undefined {
  const targets: Record<string, number> = {
    ArrowDown: index + 1,
    ArrowUp: index - 1,
    PageDown: index + 10,
    PageUp: index - 10,
    Home: 0,
    End: total - 1,
  };
  const target = targets[key];
  return target === undefined || total === 0 ? undefined : Math.min(Math.max(target, 0), total - 1);
}

/** A query that reads a list whole, or else its newest rows. */
export interface WholeRows<Row> {
  data: readonly Row[] | { items: readonly Row[]; mayHaveMore?: boolean } | undefined;
  error: TrustdeskError | undefined;
  reload(): unknown;
  all?(call: Caller): Promise<Row[]>;
}
