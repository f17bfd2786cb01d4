import { existsSync } from 'node:fs';
import { mkdir, readdir, rename } from 'node:fs/promises';
import path from 'node:path';
import { isKeyLost } from '@app/signing/identities/identity-keys';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import { carryOverTeams } from '@app/signing/teams/teams';
import type { Context, Task } from '@app/workspace/context';
import { inEachWorkspace, inWorkspace, markBackedUp, networkIdsIn } from '@app/workspace/stores/each-workspace';
import type { RestoreSummary } from '@shared/api/backup';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { Identity, IdentityKey } from '@shared/identity';
import { plural } from '@shared/text';
import { migrate } from '@store/database';
import { OutboxStore } from '@store/outbox-store';
import { outboxTables } from '@store/outbox-tables';
import { readBackup, withStaging, type BackupContents, type BackupFile } from './read-backup';
import { carryOverStatusLists, unlessDamaged } from './status-lists';
import { SET_ASIDE_FOLDER } from './workspace-files';

/** They describe one ledger between them, so neither stays when the other is replaced. Last, since they count as "in use". */
const REPLACED_TOGETHER = ['sandbox', 'networks'];

const keysOf = (identities: readonly Identity[]): IdentityKey[] => identities.flatMap(({ keys }) => keys);

const identitiesIn = (home: string): Identity[] =>
  networkIdsIn(home).flatMap((id) => unlessDamaged(() => inWorkspace(home, id, (store) => store.list())));

/** Stores keys in the safest place that this computer has, and tells the workspaces in `home` where that is. */
async function storeKeys(
  context: Context,
  home: string,
  wanted: readonly IdentityKey[],
  { keys }: BackupContents,
): Promise<number> {
  const places = new Map<string, IdentityKey['storage']>();
  for (const [thumbprint, key] of keys) {
    const uses = wanted.filter((use) => use.thumbprint === thumbprint);
    if (uses.length === 0) continue;
    const mayBeUnprotected = uses.every(({ storage }) => storage === 'unprotected');
    places.set(thumbprint, await workspaceKeyring(context).store(key, { mayBeUnprotected }));
  }
  if (places.size > 0)
    inEachWorkspace(home, (store) => places.forEach((storage, thumbprint) => store.setStorage(thumbprint, storage)));
  return places.size;
}

async function lostKeys(context: Context, identities: readonly Identity[]): Promise<IdentityKey[]> {
  const lost: IdentityKey[] = [];
  for (const key of keysOf(identities)) if (key.storage !== 'token' && (await isKeyLost(context, key))) lost.push(key);
  return lost;
}

/** The original workspace may have finished such a job since, and a restored one must not sign its steps again by itself. */
function stopUnfinishedJobs(home: string, at: string): number {
  const errorJson = JSON.stringify(
    new TrustdeskError('JOB_STATE', 'This job was under way when the backup was made.', {
      remedy: 'See whether it was finished elsewhere. Then abandon it, or retry it.',
    }),
  );
  const counts = inEachWorkspace(home, (_identities, database) => {
    const outbox = new OutboxStore(migrate(database, outboxTables));
    const running = outbox.jobsIn('running');
    for (const { id } of running) outbox.setState(id, 'stopped', at, { errorJson });
    return running.length;
  });
  return counts.reduce((sum, count) => sum + count, 0);
}

/** Nothing is deleted: what is in the way goes into a folder of its own, whose path this gives. */
async function moveIntoPlace(home: string, staging: string, at: string): Promise<string | undefined> {
  const names = [...(await readdir(staging)).filter((name) => !REPLACED_TOGETHER.includes(name)), ...REPLACED_TOGETHER];
  const inTheWay = names.filter((name) => existsSync(path.join(home, name)));
  const aside = path.join(home, SET_ASIDE_FOLDER, at.replaceAll(':', '-'));
  if (inTheWay.length > 0) await mkdir(aside, { recursive: true, mode: 0o700 });
  for (const name of inTheWay.toReversed()) await rename(path.join(home, name), path.join(aside, name));
  for (const name of names)
    if (existsSync(path.join(staging, name))) await rename(path.join(staging, name), path.join(home, name));
  return inTheWay.length > 0 ? aside : undefined;
}

/** The whole file is decrypted and checked before anything here changes. */
export function restoreBackup(
  context: Context,
  backup: BackupFile,
  replace: boolean,
  task: Task,
): Promise<RestoreSummary> {
  const { home } = context;
  return withStaging(home, async (staging) => {
    const contents = await readBackup(backup, task, staging);
    const { summary } = contents;
    const present = replace ? [] : identitiesIn(home);
    const own = present.filter(({ origin }) => origin !== 'demo');
    if (own.length > 0) {
      const keys = await storeKeys(context, home, await lostKeys(context, present), contents);
      if (keys > 0) return { ...summary, keys, restored: 'keys' };
      throw new TrustdeskError(
        'RESTORE_WOULD_OVERWRITE',
        `This workspace has ${plural(own.length, 'identity', 'identities')} of its own, and lacks no key that the backup holds. Nothing was changed.`,
      );
    }

    const at = context.now().toISOString();
    const stopped = stopUnfinishedJobs(staging, at);
    const lists = carryOverStatusLists(home, staging, at);
    const teams = carryOverTeams(context, staging);
    await storeKeys(context, staging, keysOf(identitiesIn(staging)), contents);
    markBackedUp(staging, [...contents.keys.keys()], summary.createdAt);
    task.signal.throwIfAborted();
    try {
      await context.close();
      await context.ports.sandbox.stop().catch((error: unknown) => {
        if (!hasCode(error, 'SANDBOX_DAMAGED', 'SANDBOX_PORT_TAKEN')) throw error;
      });
      const setAside = await moveIntoPlace(home, staging, at);
      const jobs =
        stopped > 0 ? [`${plural(stopped, 'job was', 'jobs were')} under way then. See Activity before retrying.`] : [];
      return { ...summary, notes: [...summary.notes, ...jobs, ...lists, ...teams], restored: 'workspace', setAside };
    } finally {
      context.emit({ type: 'network' });
    }
  });
}
