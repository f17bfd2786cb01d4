import type { Input } from '@shared/api/index';
import type { Page } from '@shared/registry';
import { computed, reactive, toValue, type MaybeRefOrGetter } from 'vue';
import type { Caller } from './client';
import { everyPage, LARGEST_PAGE, type PagedMethod, type RowOf } from './every-page';
import type { ListState } from './use-list';
import { useQuery, type Query } from './use-query';

export interface NewestRows<Row> extends Pick<Query<Page<Row>>, 'data' | 'error' | 'reload'> {
  all(call: Caller): Promise<Row[]>;
}

/** A list's first page. The other rows are read for a filter, or for a selection among them, and are not polled. */
export function useNewestRows<M extends PagedMethod>(
  method: M,
  input: MaybeRefOrGetter<Input<M>>,
  list: ListState,
  { pollMs, needsAll }: { pollMs?: number; needsAll?: (last: RowOf<M>) => boolean } = {},
): NewestRows<RowOf<M>> {
  type Rows = Query<Page<RowOf<M> & { id: string }>>;
  const newest = useQuery(method, () => ({ ...toValue(input), limit: LARGEST_PAGE }), { pollMs }) as Rows;
  const ids = computed(() => new Set(newest.data?.items.map(({ id }) => id)));
  const isWanted = (): boolean => {
    const last = newest.data?.items[LARGEST_PAGE - 1];
    return Boolean(last && (list.search || (list.selected && !ids.value.has(list.selected)) || needsAll?.(last)));
  };
  const whole = useQuery(method, () => (isWanted() ? toValue(input) : undefined), { isWhole: true }) as Rows;
  const data = computed(() => {
    const rows = whole.data?.items ?? [];
    const older = rows.slice(rows.findLastIndex(({ id }) => ids.value.has(id)) + 1);
    if (!newest.data) return undefined;
    const { items, total } = newest.data;
    return { items: [...items, ...older], total, mayHaveMore: !whole.data && total > items.length };
  });
  const reload = async () => void (await Promise.all([newest.reload(), whole.reload()]));
  const all = async (call: Caller) => ((await everyPage(call, method, toValue(input))) as Page<unknown>).items;
  return reactive({ data, error: computed(() => newest.error ?? whole.error), reload, all }) as NewestRows<RowOf<M>>;
}
