import type { Input, Method, Result } from '@shared/api/index';
import type { TrustdeskError } from '@shared/errors/index';
import type { Progress } from '@shared/progress';
import {
  hasInjectionContext,
  inject,
  onScopeDispose,
  provide,
  shallowReactive,
  toValue,
  watch,
  type InjectionKey,
  type MaybeRefOrGetter,
} from 'vue';
import { asTrustdeskError, call, type Caller } from './client';
import { onAppEvent } from './events';
import { everyPage } from './every-page';
import { usePolling } from './use-polling';

export interface Query<T> {
  /** The last good answer. It stays while the same question is asked again, and if that fails. */
  data: T | undefined;
  error: TrustdeskError | undefined;
  loading: boolean;
  progress: Progress | undefined;
  reload(): Promise<void>;
}

export interface QueryOptions {
  /** Whether to ask again when stored data changes. */
  live?: boolean;
  /** Keeps the old answer until a new input is answered. Never where it could be read as being about the new one. */
  keepPrevious?: boolean;
  /** For what changes elsewhere, such as in a gateway that is another process. */
  pollMs?: number;
  /** Reads every page of a list. */
  isWhole?: boolean;
}

const COLLECTED: InjectionKey<Set<Query<unknown>>> = Symbol('queries');

/** The queries of the components below the calling one. */
export function collectQueries(): ReadonlySet<Query<unknown>> {
  const queries = shallowReactive(new Set<Query<unknown>>());
  provide(COLLECTED, queries);
  return queries;
}

/** The first error among several queries, and a way to repeat all that failed. */
export function failureOf(queries: Iterable<Pick<Query<unknown>, 'error' | 'reload'>>): {
  error: TrustdeskError | undefined;
  reload(): void;
} {
  const failed = [...queries].filter(({ error }) => error);
  return { error: failed[0]?.error, reload: () => failed.forEach((query) => query.reload()) };
}

/** Reads, and reads again when the input or the stored data changes. An `undefined` input asks nothing. */
export function useQuery<M extends Method>(
  method: M,
  input: MaybeRefOrGetter<Input<M> | undefined>,
  { live = true, keepPrevious = false, pollMs, isWhole }: QueryOptions = {},
): Query<Result<M>> {
  const query: Query<Result<M>> = shallowReactive({
    data: undefined,
    error: undefined,
    loading: false,
    progress: undefined,
    reload,
  });
  let running: AbortController | undefined;
  let changedMeanwhile = false;

  async function reload(): Promise<void> {
    running?.abort();
    changedMeanwhile = false;
    const value = toValue(input);
    query.loading = value !== undefined;
    if (value === undefined) return;
    running = new AbortController();
    const { signal } = running;
    const onProgress = (progress: Progress) => {
      if (!signal.aborted) query.progress = progress;
    };
    const ask: Caller = (asked, given) => call(asked, given, { signal, onProgress });
    const outcome = await (isWhole ? everyPage(ask, method, value) : ask(method, value)).then(
      (data) => ({ data, error: undefined }),
      (error: unknown) => ({ error: asTrustdeskError(error) }),
    );
    if (signal.aborted) return;
    Object.assign(query, outcome, { loading: false, progress: undefined });
    if (changedMeanwhile) void reload();
  }

  function restart(keepData: boolean): void {
    if (!keepData) query.data = undefined;
    query.error = undefined;
    void reload();
  }

  watch(
    () => JSON.stringify(toValue(input)) as string | undefined,
    (next) => restart(keepPrevious && next !== undefined),
    { immediate: true },
  );
  onAppEvent('network', () => restart(false));
  onAppEvent('changed', () => {
    if (!live) return;
    // Restarting on each event of a busy sync would never let an answer arrive.
    if (query.loading) changedMeanwhile = true;
    else void reload();
  });
  if (live || pollMs) usePolling(query, pollMs);
  const collected = hasInjectionContext() ? inject(COLLECTED, undefined)?.add(query) : undefined;
  onScopeDispose(() => {
    running?.abort();
    collected?.delete(query);
  });
  return query;
}
