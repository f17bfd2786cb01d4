import { createReadStream } from 'node:fs';
import { fileExchange } from '@app/workspace/files/exchange';
import { writeUserFile } from '@app/workspace/files/user-files';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import type { Invocation } from './invocation';

const MAX_NAME_LENGTH = 1000;

/** A path from the command line, as the handle that an operation takes. */
export async function fileInput(cli: Invocation, file: string): Promise<FileHandle> {
  if (file === '') throw new TrustdeskError('FILE_UNREADABLE', "A file's name is empty.");
  return fileExchange(await cli.context()).admit(file, file === '-' ? 'Standard input' : file.slice(-MAX_NAME_LENGTH));
}

/** Writes a file that an operation made to where the user wants it. */
export async function saveFile(cli: Invocation, file: FileHandle, to: string, { secret = true } = {}): Promise<void> {
  await writeUserFile(to, createReadStream(fileExchange(await cli.context()).pathOf(file)), { secret });
}
