import type { TrustdeskError } from '@shared/errors/index';
import type { Progress } from '@shared/progress';
import { shallowReactive } from 'vue';
import { asTrustdeskError, call, type Caller, type CallOptions } from './client';

export interface ActionState {
  pending: boolean;
  progress: Progress | undefined;
  error: TrustdeskError | undefined;
  cancel(): void;
}

export interface Action<Args extends unknown[], T> extends ActionState {
  result: T | undefined;
  /** Never throws: a failure is left in `error`. While one run is pending, another does nothing. */
  run(...args: Args): Promise<T | undefined>;
  reset(): void;
}

/** Asks the user to remove the cause of an error, such as a locked vault. `true` repeats the call, once. */
export type Recovery = (error: TrustdeskError) => Promise<boolean>;

let isRecovered: Recovery = async () => false;

export function recoverWith(recovery: Recovery): void {
  isRecovered = recovery;
}

function recoveringCaller(options: CallOptions): Caller {
  return async (method, input) => {
    // One call may meet several locks, each once. A PIN may be asked for again, since each token has its own.
    for (const met = new Set<string>(); ;) {
      try {
        return await call(method, input, options);
      } catch (thrown) {
        const error = asTrustdeskError(thrown);
        if (met.has(error.code) || !(await isRecovered(error))) throw thrown;
        if (error.code !== 'TOKEN_PIN_NEEDED') met.add(error.code);
      }
    }
  };
}

/** Work that the user starts. Calls made through the given `call` report progress and can be cancelled. */
export function useAction<Args extends unknown[], T>(
  work: (call: Caller, ...args: Args) => Promise<T>,
): Action<Args, T> {
  let running: AbortController | undefined;
  const idle = { pending: false, progress: undefined, error: undefined, result: undefined };
  const action: Action<Args, T> = shallowReactive({ ...idle, run, reset, cancel: () => running?.abort() });

  function reset(): void {
    running?.abort();
    running = undefined;
    Object.assign(action, idle);
  }

  async function run(...args: Args): Promise<T | undefined> {
    if (action.pending) return undefined;
    const current = new AbortController();
    running = current;
    const update = (state: Partial<Action<Args, T>>) => running === current && Object.assign(action, state);
    update({ ...idle, pending: true });
    try {
      const onProgress = (progress: Progress) => update({ progress });
      const result = await work(recoveringCaller({ signal: current.signal, onProgress }), ...args);
      update({ result });
      return running === current ? result : undefined;
    } catch (thrown) {
      const error = asTrustdeskError(thrown);
      if (error.code !== 'CANCELLED') update({ error });
      return undefined;
    } finally {
      update({ pending: false, progress: undefined });
    }
  }

  return action;
}
