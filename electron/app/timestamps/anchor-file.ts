import { openSnapshot } from '@app/mirror/snapshots/open-snapshot';
import type { Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import type { FileHandle } from '@shared/api/operation';
import type { Stamping } from '@shared/api/timestamps';
import { TrustdeskError } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import { addTimestamps } from './add-timestamps';

/** A snapshot is checked first: its readers look for the anchor on the network that it names. */
export async function anchorFile(
  context: Context,
  { as, kind, file }: { as: string; kind: 'snapshot' | 'report'; file: FileHandle },
  task: Task,
): Promise<Stamping> {
  if (kind === 'snapshot') {
    const { network } = await openSnapshot(context, fileExchange(context).pathOf(file), task, file.name);
    if (network.baseUrl !== context.network.baseUrl) {
      throw new TrustdeskError(
        'ANCHOR_REFUSED',
        `${file.name} is a snapshot of ${network.name}, not of ${context.network.name}.`,
        { remedy: 'Select that network, or timestamp it here like any other file.' },
      );
    }
  }
  return addTimestamps(context, { as, files: [file], anchor: kind }, task);
}
