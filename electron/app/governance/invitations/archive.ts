import { Zip, ZipPassThrough } from 'fflate';
import type { Context, Task } from '@app/workspace/context';
import { yielding } from '@app/workspace/yielding';
import { exportInvitation } from './write-invitation';

/** A browser can save one file, and not a folder. Ciphertext does not shrink, so nothing is compressed. */
export async function invitationArchive(context: Context, ids: readonly string[], task: Task): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  for await (const [done, id] of yielding(ids.entries(), task.signal)) {
    task.progress({ message: 'Collecting the invitations', done, total: ids.length });
    const { name, text } = await exportInvitation(context, id);
    const entry = new ZipPassThrough(name);
    zip.add(entry);
    entry.push(Buffer.from(text), true);
  }
  zip.end();
  return Buffer.concat(chunks);
}
