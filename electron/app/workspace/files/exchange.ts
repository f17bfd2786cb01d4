import { randomUUID } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import { service, type Context } from '../context';
import { readUserFile, readUserText } from './user-files';

/** Files on their way from or to the user. Operations name them by handle, so the renderer cannot reach any other. */
export class FileExchange {
  readonly #paths = new Map<string, string>();
  #folder: string | undefined;

  /** Admits a file that the user chose. */
  admit(file: string, name = path.basename(file)): FileHandle {
    const id = randomUUID();
    this.#paths.set(id, file);
    return { id, name };
  }

  /** A private place to write a file to. It is deleted when the context closes. */
  reserve(name: string): { handle: FileHandle; path: string } {
    this.#folder ??= mkdtempSync(path.join(os.tmpdir(), 'trustdesk-'));
    const file = path.join(this.#folder, randomUUID() + (/\.\w{1,8}$/.exec(name)?.[0] ?? ''));
    return { handle: this.admit(file, name), path: file };
  }

  async offer(name: string, content: string | Uint8Array): Promise<FileHandle> {
    const reserved = this.reserve(name);
    await writeFile(reserved.path, content, { mode: 0o600 });
    return reserved.handle;
  }

  pathOf({ id, name }: FileHandle): string {
    const file = this.#paths.get(id);
    if (file) return file;
    throw new TrustdeskError('FILE_UNREADABLE', `${name} is no longer open.`, { remedy: 'Choose the file again.' });
  }

  async clear(): Promise<void> {
    if (this.#folder) await rm(this.#folder, { recursive: true, force: true });
  }
}

export const fileExchange = service((context) => {
  const exchange = new FileExchange();
  context.onClose(() => exchange.clear());
  return exchange;
});

export const readChosenFile = (context: Context, file: FileHandle, maxBytes: number): Promise<Uint8Array> =>
  readUserFile(fileExchange(context).pathOf(file), maxBytes, file.name);

/** What the user pasted, or the text of the file that they chose. */
export async function readSourceText(context: Context, source: string | FileHandle, maxBytes: number): Promise<string> {
  return typeof source === 'string'
    ? source
    : readUserText(fileExchange(context).pathOf(source), maxBytes, source.name);
}
