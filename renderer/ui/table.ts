export interface Column<Row> {
  /** Names the cell's slot. Without that slot, the cell shows `text(row)` or else `row[key]`. */
  key: string;
  label: string;
  /** Pixels. Columns without a width share the rest, in proportion to `grow`. */
  width?: number;
  grow?: number;
  align?: 'end';
  text?: (row: Row) => string | undefined;
}

export const ROW_HEIGHT = 32;
const NARROWEST_SHARE = 110;

export function gridOf<Row>(columns: readonly Column<Row>[]) {
  const least = ({ width, grow = 1 }: Column<Row>) => width ?? NARROWEST_SHARE * grow;
  return {
    '--columns': columns
      .map((column) => (column.width ? `${column.width}px` : `minmax(${least(column)}px, ${column.grow ?? 1}fr)`))
      .join(' '),
    minWidth: `${columns.reduce((sum, column) => sum + least(column), 0)}px`,
  };
}

export function cellText<Row>(column: Column<Row>, row: Row): string {
  return String((column.text ? column.text(row) : (row as Record<string, unknown>)[column.key]) ?? '');
}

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
