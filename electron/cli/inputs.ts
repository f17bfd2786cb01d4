import { createReadStream, existsSync } from 'node:fs';
import { Option } from 'commander';
import { resolveParty } from '@app/signing/identities/resolve-party';
import { admitTokenUri } from '@app/signing/identities/token-libraries';
import type { Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { writeUserFile } from '@app/workspace/files/user-files';
import { ensureDemoIdentities, findIdentity } from '@app/workspace/stores/identities';
import type { PartyInput } from '@shared/api/identities';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import type { Invocation } from './invocation';

const MAX_NAME_LENGTH = 1000;

/** A path from the command line, as the handle that an operation takes. */
export async function fileInput(cli: Invocation, file: string, options?: { offline: boolean }): Promise<FileHandle> {
  if (file === '') throw new TrustdeskError('FILE_UNREADABLE', "A file's name is empty.");
  const name = file === '-' ? 'Standard input' : file.slice(-MAX_NAME_LENGTH);
  return fileExchange(await cli.context(options)).admit(file, name);
}

/** Writes a file that an operation made to where the user wants it. */
export async function saveFile(cli: Invocation, file: FileHandle, to: string, { secret = true } = {}): Promise<void> {
  await writeUserFile(to, createReadStream(fileExchange(await cli.context()).pathOf(file)), { secret });
}

/** Turns an argument that is a NAME, a DID or a card's path into an operation's input. A name wins over a file. */
export async function partyArgument(context: Context, text: string): Promise<PartyInput> {
  if (text === '-') return fileExchange(context).admit(text, 'standard input');
  if (text.startsWith('did:') || !existsSync(text)) return text;
  await ensureDemoIdentities(context);
  return findIdentity(context, text) ? text : fileExchange(context).admit(text);
}

export async function partyInput(cli: Invocation, text: string) {
  return partyArgument(await cli.context(), text);
}

/** For an operation that takes a DID alone. */
export async function didArgument(context: Context, text: string): Promise<string> {
  return text.startsWith('did:') ? text : (await resolveParty(context, await partyArgument(context, text))).did;
}

/** For an operation that looks names up itself, and reads no file: a card becomes its DID. */
export async function cardArgument<Text extends string | undefined>(
  context: Context,
  text: Text,
): Promise<Text | string> {
  const party = text && (await partyArgument(context, text));
  return typeof party === 'object' ? (await resolveParty(context, party)).did : text;
}

export const tokenOption = (what = 'the new key'): Option =>
  new Option('--pkcs11 <uri>', `keep ${what} on this token (RFC 7512); with object or id, use a key that is there`);

export const softwareOption = (): Option =>
  new Option('--software', 'make the new key in software, though the old one is on a token').conflicts('pkcs11');

export async function tokenUri<Uri extends string | undefined>(cli: Invocation, uri: Uri): Promise<Uri> {
  if (uri !== undefined) admitTokenUri(await cli.context(), uri);
  return uri;
}
