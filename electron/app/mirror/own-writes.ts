import { appendFileSync, mkdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { service, type Context } from '@app/workspace/context';

// A batch asks many times within a millisecond, and no news from another process travels faster than this.
const RECHECK_MS = 1;

let writesOfThisProcess = 0;

const tallyFile = (context: Context): string => path.join(context.dataFolder, 'own-writes');

/**
 * Ends the reuse of earlier answers, in every process of this workspace. The count is the length of a file, which
 * needs no lock and holds even while the mirror is busy or damaged.
 */
export function noteOwnWrite(context: Context): void {
  writesOfThisProcess++;
  mkdirSync(context.dataFolder, { recursive: true, mode: 0o700 });
  appendFileSync(tallyFile(context), '.');
}

/** Gives a number that changes whenever this workspace has written to the network. */
export const ownWriteCounter = service((context) => {
  const file = tallyFile(context);
  let checkedAt = -Infinity;
  let length = 0;
  return (): number => {
    if (performance.now() - checkedAt >= RECHECK_MS) {
      checkedAt = performance.now();
      length = statSync(file, { throwIfNoEntry: false })?.size ?? 0;
    }
    return length + writesOfThisProcess;
  };
});
