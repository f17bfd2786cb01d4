import type { Input, Method, Result } from '@shared/api/index';
import type { FileHandle } from '@shared/api/operation';
import type { Reply } from '@shared/bridge';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import type { Progress } from '@shared/progress';
import { bridge } from '../bridge/index';

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export type Caller = <M extends Method>(method: M, input: Input<M>) => Promise<Result<M>>;

function unwrap<T>(reply: Reply): T {
  if (!reply.ok) throw TrustdeskError.fromJSON(reply.error);
  return reply.result as T;
}

export function asTrustdeskError(error: unknown): TrustdeskError {
  return error instanceof TrustdeskError ? error : new TrustdeskError('INTERNAL', messageOf(error), { cause: error });
}

export async function call<M extends Method>(
  method: M,
  input: Input<M>,
  { signal, onProgress = () => undefined }: CallOptions = {},
): Promise<Result<M>> {
  if (signal?.aborted) throw new TrustdeskError('CANCELLED', 'The work was cancelled.');
  const id = crypto.randomUUID();
  const cancel = () => bridge.cancel(id);
  signal?.addEventListener('abort', cancel);
  try {
    // IPC cannot clone Vue's proxies, and both transports must see the same value.
    const plain: unknown = JSON.parse(JSON.stringify(input));
    return unwrap(await bridge.call({ id, method, input: plain }, onProgress));
  } finally {
    signal?.removeEventListener('abort', cancel);
  }
}

export async function stageFile(file: File): Promise<FileHandle> {
  return unwrap(await bridge.stage(file));
}

/** Says whether the user saved the file. */
export async function saveFile({ id, name }: FileHandle): Promise<boolean> {
  return unwrap(await bridge.save({ id, name }));
}
