import { plainName } from '@app/mirror/names/named';
import { annotations } from '@app/mirror/names/naming';
import { resolveParty } from '@app/signing/identities/resolve-party';
import type { Context, Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { directory } from '@app/workspace/stores/directory';
import type { directoryApi } from '@shared/api/directory';
import type { PartyInput } from '@shared/api/identities';
import { TrustdeskError } from '@shared/errors/index';
import { quoted } from '@shared/text';
import { keepEntry } from './entries';
import { readIdentifier } from './identifier';
import { directoryCsv, directoryPage, directoryRow } from './rows';

/** A row that awaits its DID is found by its id, its name or its number. */
async function entryOf(context: Context, who: PartyInput): Promise<{ id: string; did?: string }> {
  if (typeof who === 'string') {
    const like = directory(context).like(who);
    const awaiting = directory(context).find(who) ?? (like.length === 1 ? like[0] : undefined);
    if (awaiting && !awaiting.did) return { id: awaiting.id };
    if (like.length > 1 && like.every(({ did }) => !did)) {
      const lines = like.slice(0, 20).map(({ id, name }) => `${id}  ${name}`);
      throw new TrustdeskError(
        'PARTY_AMBIGUOUS',
        [`${quoted(who)} may stand for several entries:`, ...lines].join('\n'),
        { remedy: 'Give the id of the one that you mean.' },
      );
    }
  }
  const { did } = await resolveParty(context, who);
  return { id: did, did };
}

export const handlers: Handlers<typeof directoryApi> = {
  'directory.list': (context, { text, offset, limit }) => directoryPage(context, text, offset, limit),
  'directory.entry': async (context, { who }) => directoryRow(context, (await entryOf(context, who)).id),
  async 'directory.set'(context, { who, identifiers, name: written, ...change }) {
    const name = plainName(written);
    if (!who && !name) throw new TrustdeskError('INVALID_INPUT', 'An entry that awaits its DID needs a name.');
    const target = who ? await entryOf(context, who) : {};
    const numbers = identifiers?.filter((text) => text.trim()).map(readIdentifier);
    const { id } = keepEntry(context, { ...target, ...change, name, localName: name, identifiers: numbers });
    return directoryRow(context, id);
  },
  async 'directory.remove'(context, { who }) {
    const { id, did } = await entryOf(context, who);
    directory(context).remove(id);
    if (did) annotations(context).set(did, { name: '', note: '' });
  },
  'directory.export': (context, { text }) =>
    fileExchange(context).offer('directory.csv', directoryCsv(directoryPage(context, text).items)),
};
