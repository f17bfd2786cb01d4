import type { FileHandle } from './api/operation';
import type { ErrorBody } from './errors/index';
import type { AppEvent } from './events';
import type { Progress } from './progress';

export type Reply = { ok: true; result: unknown } | { ok: false; error: ErrorBody };

export interface Call {
  id: string;
  method: string;
  input: unknown;
}

/** All that the renderer can reach: the preload script in Electron, loopback HTTP in a browser. */
export interface Bridge {
  call(call: Call, onProgress: (progress: Progress) => void): Promise<Reply>;
  cancel(id: string): void;
  subscribe(listener: (event: AppEvent) => void): () => void;
  /** Hands over a file that the user dropped or picked. The result is a `FileHandle`. */
  stage(file: File): Promise<Reply>;
  /** Lets the user save a file that an operation made. The result says whether they did. */
  save(file: FileHandle): Promise<Reply>;
}
