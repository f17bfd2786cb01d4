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

/** The reason for an abort that nobody asked for. A job that it cuts short resumes at the next start. */
export const CLOSING = new DOMException('Trustdesk is closing.', 'AbortError');
