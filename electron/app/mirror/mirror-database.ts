import { statSync } from 'node:fs';
import path from 'node:path';
import { service, type Context } from '@app/workspace/context';
import { explainError } from '@app/workspace/explain-error';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import { Mirror } from '@store/mirror/mirror';

export const MIRROR_FILE = 'mirror.db';

export function mirrorPath(context: Context): string {
  return path.join(context.dataFolder, MIRROR_FILE);
}

/** Says which database is damaged, since this one has a simple remedy. */
export function explainMirrorError(cause: unknown): TrustdeskError {
  const error = explainError(cause);
  if (!hasCode(error, 'DATABASE_CORRUPT')) return error;
  return new TrustdeskError('MIRROR_CORRUPT', 'The mirror of the registries is damaged.', { cause });
}

const REPLACEMENT_CHECK_MS = 1000;

const connection = service((context) => {
  const held: { mirror?: Mirror; inode?: number; checkedAt: number } = { checkedAt: 0 };
  context.onClose(() => closeMirror(context));
  return held;
});

const inodeOf = (context: Context): number | undefined => statSync(mirrorPath(context), { throwIfNoEntry: false })?.ino;

/** The selected network's mirror. Ask for it each time: a rebuild, perhaps by another process, replaces it. */
export function mirrorOf(context: Context): Mirror {
  const held = connection(context);
  if (held.mirror && performance.now() - held.checkedAt > REPLACEMENT_CHECK_MS) {
    held.checkedAt = performance.now();
    if (inodeOf(context) !== held.inode) closeMirror(context);
  }
  if (held.mirror) return held.mirror;
  try {
    held.mirror = Mirror.open(mirrorPath(context));
    held.inode = inodeOf(context);
    return held.mirror;
  } catch (error) {
    throw explainMirrorError(error);
  }
}

export function closeMirror(context: Context): void {
  const held = connection(context);
  held.mirror?.close();
  held.mirror = undefined;
}
