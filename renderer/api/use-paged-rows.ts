import type { Input } from '@shared/api/index';
import type { Page, View } from '@shared/registry';
import type { TrustdeskError } from '@shared/errors/index';
import { onScopeDispose, shallowReactive, watch } from 'vue';
import { asTrustdeskError, call, type Caller } from './client';
import { onAppEvent } from './events';
import { everyPage, type PagedMethod, type RowOf } from './every-page';
import { usePolling } from './use-polling';

const PAGE_SIZE = 100;
const KEPT_PAGES = 50;

/** Rows that a table reads by position, of which only some are at hand. */
export interface RowSource<Row> {
  total: number;
  at(index: number): Row | undefined;
  /** Says which rows are on screen, both ends included. */
  show(first: number, last: number): void;
}

export interface LoadedRows<Row> extends RowSource<Row> {
  /** Whether any page has arrived yet. */
  ready: boolean;
  error: TrustdeskError | undefined;
  reload(): void;
}

export interface PagedRows<Row> extends LoadedRows<Row>, Pick<Page<Row>, 'mayHaveMore'> {
  /** Looks among the rows that are at hand. */
  find(test: (row: Row) => boolean): Row | undefined;
  /** Every row that the filter leaves. */
  all(call: Caller): Promise<Row[]>;
}

/** Loads the pages that are on screen, and loads them again when the input or the stored data changes. */
export function usePagedRows<M extends PagedMethod>(
  method: M,
  filter: () => Input<M> | undefined,
): PagedRows<RowOf<M>> {
  type Row = RowOf<M>;
  const pages = shallowReactive(new Map<number, Row[]>());
  /** The pages that were asked for since the data last changed. */
  const current = new Set<number>();
  const loading = new Set<number>();
  let visible = [0];
  let filterChanged = false;
  let asking = new AbortController();

  const source: PagedRows<Row> = shallowReactive({
    total: 0,
    ready: false,
    error: undefined,
    at: (index) => pages.get(Math.floor(index / PAGE_SIZE))?.[index % PAGE_SIZE],
    show(first, last) {
      visible = [...new Set([first, last].map((index) => Math.floor(index / PAGE_SIZE)))];
      loadVisible();
    },
    reload() {
      current.clear();
      loadVisible();
    },
    find: (test) => [...pages.values()].flat().find(test),
    async all(caller) {
      const input = filter();
      return input ? ((await everyPage(caller, method, input)) as Page<Row>).items : [];
    },
  });

  function loadVisible(): void {
    for (const page of visible) if (!current.has(page) && !loading.has(page)) void loadPage(page);
  }

  async function loadPage(page: number): Promise<void> {
    const input = filter();
    if (!input) return;
    loading.add(page);
    const { signal } = asking;
    current.add(page);
    const asked = call(method, { ...input, offset: page * PAGE_SIZE, limit: PAGE_SIZE }, { signal }) as Promise<
      Page<Row>
    >;
    const outcome = await asked.catch(asTrustdeskError);
    if (signal.aborted) return;
    loading.delete(page);
    if (filterChanged) pages.clear();
    filterChanged = false;
    if (outcome instanceof Error) {
      source.error = outcome;
      if (pages.size === 0) source.total = 0;
      return;
    }
    const { items, mayHaveMore } = outcome;
    // An earlier page that is read again has not counted as far as a later one.
    const total = Math.max(outcome.total, mayHaveMore && pages.size > 0 ? source.total : 0);
    pages.set(page, items);
    Object.assign(source, { total, mayHaveMore, ready: true, error: undefined });
    forgetDistantPages();
    loadVisible();
  }

  function forgetDistantPages(): void {
    for (const page of pages.keys()) {
      if (pages.size <= KEPT_PAGES) return;
      if (visible.includes(page)) continue;
      pages.delete(page);
      current.delete(page);
    }
  }

  function restart(): void {
    asking.abort();
    loading.clear();
    asking = new AbortController();
    filterChanged = true;
    source.reload();
  }

  // Rows that another filter left are still true, and stay until the next arrive. Those of another date or source go.
  const viewOf = (view: View | undefined): string | undefined => view && `${view.at} ${view.snapshot}`;
  watch(
    () => viewOf(filter() as View | undefined),
    () => Object.assign(source, { total: 0, ready: false, error: undefined }),
  );
  watch(() => JSON.stringify(filter()), restart, { immediate: true });
  onAppEvent('changed', source.reload);
  usePolling(source);
  onScopeDispose(() => asking.abort());
  return source;
}
