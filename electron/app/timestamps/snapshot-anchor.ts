import { mirroredAnchor } from '@app/mirror/copies/mirrored-anchor';
import { heldSnapshot } from '@app/mirror/held-snapshots';
import { profileAt } from '@app/mirror/trust-network';
import type { Context } from '@app/workspace/context';
import type { Task } from '@shared/progress';
import type { FileCheck } from '@shared/timestamps';
import { checkFiles } from './check-files';

/** A snapshot can name any address, so only the selected network is ever asked. */
export async function snapshotAnchor(
  context: Context,
  { snapshot, offline }: { snapshot: string; offline: boolean },
  task: Task,
): Promise<FileCheck> {
  const { id, fileName: file, network } = heldSnapshot(context, snapshot).info;
  if (network.baseUrl === context.network.baseUrl) {
    const [check] = await checkFiles(context, { files: [{ hash: id }], offline }, task);
    if (check) return { ...check, file };
  }
  const timestamp = await mirroredAnchor(context, await profileAt(context, network), id);
  const message = timestamp ? "This is the mirror's copy." : `Select ${network.name} to ask it for an anchor.`;
  return {
    file,
    hash: `0x${id}`,
    status: timestamp ? 'timestamped' : 'undetermined',
    message,
    timestamp,
    source: 'mirror',
  };
}
