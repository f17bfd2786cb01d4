import type { Query } from '@renderer/api';
import { useIntervalFn } from '@vueuse/core';

/** The gateway may be another process, which tells this one nothing. */
export function usePolling<Data>(query: Query<Data>, ms = 3000): Query<Data> {
  useIntervalFn(() => document.hidden || query.loading || query.error || query.reload(), ms);
  return query;
}
