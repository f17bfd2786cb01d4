import { usePagedRows, useQuery, type PagedRows } from '@renderer/api';
import type { Activity } from '@shared/api/jobs';
import { computed, reactive, ref, watch } from 'vue';

interface HeldActivity {
  rows: PagedRows<Activity>;
  fresh: { waiting: number; showNew(): void };
}

/** Newest first. The rows stay live, while new ones wait until the reader asks for them. */
export function useActivity(filter: () => { search?: string; unfinished: boolean }): HeldActivity {
  const until = ref<string>();
  const latest = useQuery('jobs.activity', () => ({ ...filter(), limit: 1 }));
  const rows = usePagedRows('jobs.activity', () => ({ ...filter(), until: until.value }));

  const newest = computed(() => latest.data?.items[0]?.at);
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
