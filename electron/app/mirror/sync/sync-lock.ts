import type { Context, Task } from '@app/workspace/context';
import { isLocked, lockIn, withLock } from '@store/process-lock';

const lockFile = (context: Context): string => lockIn(context.dataFolder, 'sync');

export function isSyncRunning(context: Context): boolean {
  return isLocked(lockFile(context));
}

export function withSyncLock<Result>(context: Context, task: Task, work: () => Promise<Result>): Promise<Result> {
  return withLock(lockFile(context), task.signal, work, () => task.progress({ message: 'Waiting for another sync' }));
}
