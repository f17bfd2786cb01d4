import { setMaxListeners } from 'node:events';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import { MissingRecord } from '@ebsi/absence';
import { isOutage } from '@ebsi/http-errors';
import type { Reach } from '@shared/copies';
import { TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import { explainMirrorError } from '../mirror-database';

const COPIES_AT_ONCE = 16;

const FAILURES_BORNE = 20;

/** Many reads wait on one signal at once. */
export function readOptions({ signal }: Task): { signal: AbortSignal } {
  setMaxListeners(0, signal);
  return { signal };
}

/** Every answer is read from the mirror. This brings it up to date first, if it can, and says whether it did. */
export async function refreshed(offline: boolean, read: () => Promise<unknown>): Promise<Reach> {
  if (offline) return { source: 'mirror' };
  try {
    await read();
    return { source: 'network' };
  } catch (error) {
    if (!isOutage(error)) throw error;
    return { source: 'mirror', problem: error.message };
  }
}

/** Undefined also where the node denies something of which a copy is held: that copy is then marked, and kept. */
export function unlessDenied<Value>(read: Promise<Value>, held: () => unknown): Promise<Value | undefined> {
  return read.catch((error: unknown) => (error instanceof MissingRecord && held() ? undefined : Promise.reject(error)));
}

export function notMirrored(what: string, { problem }: Reach): TrustdeskError {
  return new TrustdeskError('NOT_MIRRORED', `The mirror does not hold ${what}.${problem ? ` ${problem}` : ''}`);
}

/**
 * Anyone can write what the API then fails to serve, and make us its owner. That must not keep the rest out of the
 * mirror, so a few failures are borne. It gives a sentence about them.
 */
export async function copyEach(
  what: string,
  ids: readonly string[],
  task: Task,
  copy: (id: string) => Promise<unknown>,
) {
  let done = 0;
  const failed: string[] = [];
  const distinct = [...new Set(ids)];
  await mapFew(
    distinct,
    async (id) => {
      task.progress({ message: `Copying ${what}s`, done: done++, total: distinct.length });
      await copy(id).catch((error: unknown) => {
        if (!isOutage(error) || failed.push(id) > FAILURES_BORNE) throw error;
      });
    },
    COPIES_AT_ONCE,
  );
  return failed.length > 0 ? `${plural(failed.length, what)} could not be read, such as ${failed[0]}.` : undefined;
}

/** A write stands whatever becomes of the mirror. */
export async function copyAfterWrite(context: Context, copy: () => Promise<unknown>): Promise<void> {
  await copy().catch((error: unknown) => {
    const body = `${explainMirrorError(error).message} Sync before you rely on it offline.`;
    context.emit({ type: 'notice', title: 'The mirror lacks your last change', body });
  });
}
