import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { unreadable } from '@app/workspace/files/user-files';
import type { Content } from '@shared/api/timestamps';
import type { Reach } from '@shared/copies';
import { orNothing, TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import { MAX_FILES } from '@shared/timestamps';
import { fileInput } from '../inputs';
import type { Invocation } from '../invocation';

export const OFFLINE = ['--offline', 'answer from the mirror'] as const;
export const ALGORITHM = ['--algorithm <name>', 'the hash algorithm (default: sha-256)'] as const;

/** Undefined for whatever cannot be looked at: reading it will say why. */
const statsOf = (file: string) => orNothing(() => statSync(file));

/** A file, or else a hash in hex. */
export async function contentArgument(cli: Invocation, text: string): Promise<Content> {
  const isHash = /^(sha[\d-]+:|0x)?[\da-f]{56,128}$/i.test(text) && !statsOf(text);
  return isHash ? { hash: text } : fileInput(cli, text);
}

/** As in a dropped folder, hidden files are left out. Links to folders are not followed. */
function* filesIn(folder: string): Generator<string> {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !name.startsWith('.'));
  for (const entry of entries.sort((one, other) => one.name.localeCompare(other.name, 'en', { numeric: true }))) {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) yield* filesIn(file);
    else if (statsOf(file)?.isFile() !== false) yield file;
  }
}

export async function contentArguments(cli: Invocation, texts: readonly string[]): Promise<Content[]> {
  if (texts.indexOf('-') !== texts.lastIndexOf('-'))
    throw new TrustdeskError('INVALID_INPUT', 'Standard input can be read only once.');
  const contents: Content[] = [];
  for (const text of texts) {
    const before = contents.length;
    try {
      for (const file of statsOf(text)?.isDirectory() ? filesIn(text) : [text]) {
        if (contents.push(await contentArgument(cli, file)) > MAX_FILES)
          throw new TrustdeskError('LIMIT_EXCEEDED', `At most ${plural(MAX_FILES, 'file')} can be given at once.`);
      }
    } catch (error) {
      throw unreadable(text, error);
    }
    if (contents.length === before) throw new TrustdeskError('FILE_UNREADABLE', `The folder ${text} holds no file.`);
  }
  return contents;
}

/** An answer from the mirror that was not asked for may be out of date, which the exit status must show. */
export function noteReach(cli: Invocation, { problem }: Reach): void {
  if (problem) cli.noteUnavailable(`This is the mirror's copy. ${problem}`);
}
