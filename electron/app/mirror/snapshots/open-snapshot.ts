import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, stat, utimes, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { unwatchedTask, type Context, type Task } from '@app/workspace/context';
import { unreadable, writeUserFile } from '@app/workspace/files/user-files';
import { inWorker } from '@app/workspace/in-worker';
import type { SnapshotInfo } from '@shared/registry';
import { Mirror } from '@store/mirror/mirror';
import { SNAPSHOT_INFO, SNAPSHOT_MIRROR, snapshotsFolder } from '../held-snapshots';
import { profileAt } from '../trust-network';
import type { ReadSnapshot, SnapshotFile } from './check-snapshot';
import { describeSnapshot } from './describe-snapshot';
import { SNAPSHOT_LIMITS, tooLarge } from './format';
import { notASnapshot } from './inflate-lines';
import type { readSnapshot } from './read-snapshot';

const HEAD_FILE = 'head.json';
const SNAPSHOTS_KEPT = 4;
const KEPT_AT_LEAST_MS = 24 * 60 * 60 * 1000;

async function measure(file: string, name: string, { signal }: Task): Promise<{ id: string; fileBytes: number }> {
  try {
    const stats = await stat(file);
    if (!stats.isFile() && !stats.isDirectory()) throw notASnapshot(name);
    if (stats.size > SNAPSHOT_LIMITS.fileBytes) throw tooLarge(name, `the limit is ${SNAPSHOT_LIMITS.fileBytes} bytes`);
    const hash = createHash('sha256');
    for await (const chunk of createReadStream(file, { highWaterMark: 1 << 20, signal })) hash.update(chunk as Buffer);
    return { id: hash.digest('hex'), fileBytes: stats.size };
  } catch (error) {
    signal.throwIfAborted();
    throw unreadable(name, error);
  }
}

/** Also clears away what a killed process left half unpacked. */
async function forgetOld(cache: string): Promise<void> {
  const usedAt = (folder: string) =>
    stat(folder).then(
      ({ mtimeMs }) => ({ folder, mtimeMs }),
      () => [],
    );
  const folders = (await Promise.all((await readdir(cache)).map((name) => usedAt(path.join(cache, name))))).flat();
  for (const [rank, { folder, mtimeMs }] of folders.sort((a, b) => b.mtimeMs - a.mtimeMs).entries()) {
    const isSpare = rank >= SNAPSHOTS_KEPT || folder.endsWith('.partial');
    if (isSpare && Date.now() - mtimeMs > KEPT_AT_LEAST_MS)
      await rm(folder, { recursive: true, force: true }).catch(() => undefined);
  }
}

async function unpack(cache: string, source: SnapshotFile, task: Task): Promise<string> {
  const partial = path.join(cache, `${randomUUID()}.partial`);
  await mkdir(partial, { recursive: true, mode: 0o700 });
  try {
    const head = await inWorker<typeof readSnapshot>(
      'readSnapshot',
      { ...source, mirrorFile: path.join(partial, SNAPSHOT_MIRROR) },
      task,
    );
    await writeFile(path.join(partial, HEAD_FILE), JSON.stringify(head));
    const folder = path.join(cache, head.id);
    await mkdir(folder, { recursive: true, mode: 0o700 });
    // The database goes last: where it is, the rest is too.
    for (const name of [HEAD_FILE, SNAPSHOT_MIRROR]) await rename(path.join(partial, name), path.join(folder, name));
    await forgetOld(cache);
    return folder;
  } finally {
    await rm(partial, { recursive: true, force: true });
  }
}

async function admit(context: Context, folder: string, file: string, name: string): Promise<SnapshotInfo> {
  await utimes(folder, new Date(), new Date());

  const head = JSON.parse(await readFile(path.join(folder, HEAD_FILE), 'utf8')) as ReadSnapshot;
  const info = await Mirror.read(path.join(folder, SNAPSHOT_MIRROR), (mirror) =>
    describeSnapshot(context, mirror, head, path.basename(name)),
  );
  const held = { info, profile: await profileAt(context, info.network), file: path.resolve(file) };
  await writeUserFile(path.join(folder, SNAPSHOT_INFO), JSON.stringify(held), { durable: false });
  return info;
}

/** Checks a snapshot file, and makes it usable by its `id`. It never merges into the mirror, and opens no socket. */
export async function openSnapshot(
  context: Context,
  file: string,
  task = unwatchedTask(),
  name = file,
): Promise<SnapshotInfo> {
  const cache = snapshotsFolder(context);
  const { id, fileBytes } = await measure(file, name, task);
  const folder = path.join(cache, id);
  // Whatever is wrong with a copy unpacked earlier, the file itself has the last word.
  const known =
    existsSync(path.join(folder, SNAPSHOT_MIRROR)) && (await admit(context, folder, file, name).catch(() => undefined));
  return known || admit(context, await unpack(cache, { file, name, fileBytes }, task), file, name);
}
