import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { service, type Context } from '@app/workspace/context';
import { TrustdeskError } from '@shared/errors/index';
import type { NetworkProfile } from '@shared/network';
import type { SnapshotInfo } from '@shared/registry';
import { Mirror } from '@store/mirror/mirror';
import { mirrorTables } from '@store/mirror/schema';
import type { TrustNetwork } from '@trust/evidence';
import { trustNetworkOf } from './trust-network';

export interface HeldSnapshot {
  info: SnapshotInfo;
  mirror: Mirror;
  /** The pinned roots are this workspace's own for that network: a snapshot has no say in them. */
  network: TrustNetwork;
  folder: string;
  /** The file that it was last opened from. */
  file: string;
}

type InfoFile = Pick<HeldSnapshot, 'info' | 'file'> & { profile: NetworkProfile };

export const SNAPSHOT_MIRROR = `mirror-${mirrorTables.migrations.length}.db`;
export const SNAPSHOT_INFO = 'info.json';

/** Checked snapshots are unpacked here, each under its id. All of it can be deleted. */
export const snapshotsFolder = ({ home }: Context): string => path.join(home, 'cache', 'snapshots');

const connections = service((context) => {
  const mirrors = new Map<string, Mirror>();
  context.onClose(() => mirrors.forEach((mirror) => mirror.close()));
  return mirrors;
});

/** A snapshot that `openSnapshot` has checked, in this process or another. */
export function heldSnapshot(context: Context, id: string): HeldSnapshot {
  const folder = path.join(snapshotsFolder(context), id);
  const infoFile = path.join(folder, SNAPSHOT_INFO);
  if (!/^[0-9a-f]{64}$/.test(id) || !existsSync(infoFile)) {
    throw new TrustdeskError('SNAPSHOT_NOT_OPEN', 'That snapshot is not open.');
  }
  const { info, profile, file } = JSON.parse(readFileSync(infoFile, 'utf8')) as InfoFile;
  const mirror = connections(context).get(id) ?? Mirror.open(path.join(folder, SNAPSHOT_MIRROR), { readonly: true });
  connections(context).set(id, mirror);
  return { info, mirror, network: trustNetworkOf(context, profile), folder, file };
}
