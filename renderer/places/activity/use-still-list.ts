import { useQuery, usePagedRows } from '@renderer/api';
import { computed, reactive, ref, watch } from 'vue';

/** A list, newest first, whose rows stay live while new ones wait until the reader asks for them. */
export function useStillList<M extends 'jobs.list' | 'jobs.journal'>(method: M, filter: () => { search: string }) {
  const until = ref<string>();
  const latest = useQuery(method as 'jobs.list' | 'jobs.journal', () => ({ ...filter(), limit: 1 }));
  const rows = usePagedRows(method, () => ({ ...filter(), until: until.value }) as never);

  const newest = computed(() => {
    const row = latest.data?.items[0];
    return row && ('at' in row ? row.at : row.createdAt);
  });
  const isBehind = computed(() => until.value !== undefined && (newest.value ?? '') > until.value);
  const showNew = () => void (until.value = newest.value);

  watch(newest, () => (until.value === undefined || rows.total === 0) && showNew());
  watch(
    () => JSON.stringify(filter()),
    () => (until.value = undefined),
  );
  const waiting = computed(() => (isBehind.value ? Math.max(1, (latest.data?.total ?? 0) - rows.total) : 0));
  return { rows, fresh: reactive({ waiting, showNew }) };
}
