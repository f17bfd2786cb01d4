import { stageFile, type Caller } from '@renderer/api';
import { RECORDS_EXTENSION, type Merged } from '@shared/api/office';
import type { FileHandle } from '@shared/api/operation';
import { messageOf, TrustdeskError } from '@shared/errors/index';

type Folder = FileSystemDirectoryHandle & { values(): AsyncIterable<FileSystemFileHandle | FileSystemDirectoryHandle> };
const host = window as { showDirectoryPicker?(options: { id: string; mode: 'readwrite' }): Promise<Folder> };

/** The desktop program and Chromium can. The page gets that one folder, and never a path. */
export const canOpenFolders = host.showDirectoryPicker !== undefined;

/** Merges the colleagues' files in a folder that the user chooses, and leaves theirs there. Nothing if they cancel. */
export async function syncFolder(call: Caller, as: string): Promise<{ merged: Merged[]; wrote: string } | undefined> {
  try {
    const folder = await host.showDirectoryPicker?.({ id: 'records', mode: 'readwrite' });
    if (!folder) return undefined;
    const files: FileHandle[] = [];
    for await (const entry of folder.values()) {
      if (entry.kind === 'file' && entry.name.endsWith(RECORDS_EXTENSION) && !entry.name.startsWith('.'))
        files.push(await stageFile(await entry.getFile()));
    }
    const merged = await call('office.merge', { as, files });
    const { file, text } = await call('office.export', { as });
    const writer = await (await folder.getFileHandle(file.name, { create: true })).createWritable();
    await writer.write(text);
    await writer.close();
    return { merged, wrote: file.name };
  } catch (cause) {
    if (!(cause instanceof DOMException)) throw cause;
    if (cause.name === 'AbortError') return undefined;
    const remedy = 'Check that it is connected and that you may write to it, then sync again.';
    throw new TrustdeskError('FILE_UNREADABLE', `The folder cannot be used: ${messageOf(cause)}`, { remedy, cause });
  }
}
