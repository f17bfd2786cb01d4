export interface Progress {
  message: string;
  done?: number;
  total?: number;
}

/** What long work is given, so that it can report and be cancelled. */
export interface Task {
  signal: AbortSignal;
  progress(progress: Progress): void;
}

export function unwatchedTask(): Task {
  return { signal: new AbortController().signal, progress: () => undefined };
}
