import { Option, type Command } from 'commander';
import { mirrorOf } from '@app/mirror/mirror-database';
import { openSnapshot } from '@app/mirror/snapshots/open-snapshot';
import { ensureSynced } from '@app/mirror/sync/sync-mirror';
import type { Context } from '@app/workspace/context';
import type { SnapshotInfo, View } from '@shared/registry';
import { moment, nonEmpty } from './arguments';
import type { Invocation } from './invocation';
import { snapshotLines } from './registry-lines';

export interface ViewOptions {
  at?: string;
  snapshot?: string;
}

export const snapshotOption = (): Option =>
  new Option('--snapshot <file>', 'look at this snapshot instead of the mirror');

export function withViewOptions(command: Command): Command {
  return command
    .option('--at <time>', 'as of this moment, such as 2026-03-01 or 2026-03-01T12:00:00Z', moment)
    .addOption(snapshotOption());
}

export const rootOption = (): Option => new Option('--root <did>', "keep to this RootTAO's chain").argParser(nonEmpty);

export async function openSnapshotFile(cli: Invocation, file: string): Promise<SnapshotInfo> {
  return openSnapshot(await cli.context({ offline: true }), file, cli.task);
}

/** Opens no socket, unless the mirror has never been synced. */
export async function syncedContext(cli: Invocation): Promise<Context> {
  const context = await cli.context({ offline: true });
  if (mirrorOf(context).syncs.lastFinished()) return context;

  const online = await cli.reopenOnline();
  await ensureSynced(online, cli.task);
  return online;
}

export async function viewOf(cli: Invocation, { at, snapshot: file }: ViewOptions): Promise<View> {
  if (file === undefined) return syncedContext(cli).then(() => ({ at }));
  const snapshot = await openSnapshotFile(cli, file);
  cli.out.note(snapshotLines(snapshot));
  return { at, snapshot: snapshot.id };
}
