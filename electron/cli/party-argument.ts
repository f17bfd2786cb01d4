import { existsSync } from 'node:fs';
import { resolveParty } from '@app/signing/identities/resolve-party';
import type { Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { ensureDemoIdentities, findIdentity } from '@app/workspace/stores/identities';
import type { PartyInput } from '@shared/api/identities';

/** Turns an argument that is a NAME, a DID or a card's path into an operation's input. A name wins over a file. */
export async function partyArgument(context: Context, text: string): Promise<PartyInput> {
  if (text === '-') return fileExchange(context).admit(text, 'standard input');
  if (text.startsWith('did:') || !existsSync(text)) return text;
  await ensureDemoIdentities(context);
  return findIdentity(context, text) ? text : fileExchange(context).admit(text);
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
