import { existsSync } from 'node:fs';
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
