import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { assertWritable, writeUserFile } from '@app/workspace/files/user-files';
import { TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import type { Invocation } from '../invocation';
import { invitationFile, SECRET_NOTE } from './hand-over';

export function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (cause) {
    throw new TrustdeskError('FILE_UNWRITABLE', `${folder} cannot be made into a folder.`, { cause });
  }
  assertWritable(path.join(folder, 'invitation.json'));
}

/** Also those of an earlier run that are still open and not in the folder, such as after a crash. */
export async function writeInvitations(cli: Invocation, ids: string[], folder: string): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  let written = 0;
  for (const id of ids) {
    cli.task.progress({ message: 'Writing invitations', done: files.size, total: ids.length });
    const { name, text } = await invitationFile(cli, id);
    const file = path.join(folder, name);
    files.set(id, file);
    // One that was signed again since takes the place of the old copy.
    if (existsSync(file) && readFileSync(file, 'utf8') === text) continue;
    // The workspace keeps each one, so none needs to wait for the disk.
    await writeUserFile(file, text, { secret: true, durable: false });
    written++;
  }
  if (written === 0) return files;
  cli.out.note(`Wrote ${plural(written, 'invitation')} to ${folder}.`);
  const { items } = await cli.call('chain.invitations', { ids, refresh: false });
  if (items.some(({ secret }) => secret)) cli.out.note(SECRET_NOTE);
  return files;
}
