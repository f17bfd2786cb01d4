import { TrustdeskError } from '@shared/errors/index';

const MOST_FILES = 20_000;

async function entriesOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const entries: FileSystemEntry[] = [];
  // Each call gives at most a hundred.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return entries;
    entries.push(...batch);
  }
}

async function collect(entry: FileSystemEntry, files: File[]): Promise<void> {
  if (entry.isFile) {
    files.push(await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)));
    refuseTooMany(files);
    return;
  }
  for (const child of await entriesOf(entry as FileSystemDirectoryEntry)) {
    if (!child.name.startsWith('.')) await collect(child, files);
  }
}

function refuseTooMany(files: File[]): void {
  if (files.length <= MOST_FILES) return;
  throw new TrustdeskError('LIMIT_EXCEEDED', `At most ${MOST_FILES.toLocaleString('en')} files can be opened at once.`);
}

/** The dropped files, with those inside dropped folders. Hidden files in a folder are left out. */
export async function droppedFiles(transfer: DataTransfer): Promise<File[]> {
  // The transfer is emptied when the event ends, so it is read before any waiting.
  const dropped = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const files: File[] = [];
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) await collect(entry, files);
    else if (file) files.push(file);
  }
  return files;
}

export function pickedFiles(list: FileList | null): File[] {
  const isHidden = (file: File) => file.webkitRelativePath.includes('/.');
  const files = [...(list ?? [])].filter((file) => !isHidden(file));
  refuseTooMany(files);
  return files;
}
