import path from 'node:path';
import type { NameFinder } from '@app/mirror/names/find-by-name';
import { partyByNameOrDid, resolveParty } from '@app/signing/identities/resolve-party';
import type { Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { findIdentity } from '@app/workspace/stores/identities';
import { TrustdeskError } from '@shared/errors/index';
import type { Party } from '@shared/identity';

/** A card is looked for beside the chain file or below it: a file from someone else must not reach any further. */
export async function partyOfRow(
  context: Context,
  written: string,
  chainFile: string,
  find: NameFinder,
): Promise<Party> {
  if (!/\.(json|card)$/i.test(written) || findIdentity(context, written))
    return partyByNameOrDid(context, written, find);
  const relative = path.normalize(written.replaceAll('\\', '/'));
  if (path.isAbsolute(relative) || relative.split(path.sep).includes('..')) {
    throw new TrustdeskError('PARTY_UNKNOWN', 'A card must be in the folder of the chain file, or below it.');
  }
  return resolveParty(context, fileExchange(context).admit(path.join(path.dirname(chainFile), relative), written));
}
