import { findByName } from '@app/mirror/names/find-by-name';
import { syncForNames } from '@app/mirror/sync/first-sync';
import type { Context, Task } from '@app/workspace/context';
import { readSourceText } from '@app/workspace/files/exchange';
import { ensureDemoIdentities, findIdentity, quoteName, requireIdentity } from '@app/workspace/stores/identities';
import type { PartyInput } from '@shared/api/identities';
import { TrustdeskError } from '@shared/errors/index';
import type { Card, Identity, Party } from '@shared/identity';
import type { Mirror } from '@store/mirror/mirror';
import { didFault } from '@trust/did/fault';
import { cardFingerprint, cardOf, MAX_CARD_BYTES, parseCard } from './cards';

function partyOf(card: Card, source: Party['source']): Party {
  return { did: card.did, name: card.name, source, card, cardFingerprint: cardFingerprint(card) };
}

const ownParty = (identity: Identity): Party => partyOf(cardOf(identity), 'identity');

/** A card that names one of our DIDs cannot bring other keys for it: ours are used. */
function partyOfCard(context: Context, text: string, name?: string): Party {
  const card = parseCard(text, name);
  const own = findIdentity(context, card.did);
  return own ? ownParty(own) : partyOf(card, 'card');
}

/** As it comes out of a mail or a spreadsheet: in quotation marks or angle brackets, with invisible characters. */
export function cleanPartyText(text: string): string {
  return text
    .replace(/\p{Cf}/gu, '')
    .trim()
    .replace(/^["'“‘`<](.*)["'”’`>]$/, '$1')
    .replace(/^did:[a-z]+:/i, (prefix) => prefix.toLowerCase());
}

/** A name, a register number or a DID, without the demo chain being set up or a file or the network being read. */
export function partyByNameOrDid(context: Context, written: string, mirror?: Mirror): Party {
  const text = cleanPartyText(written);
  const own = findIdentity(context, text);
  if (own) return ownParty(own);
  if (!text.startsWith('did:')) {
    const found = findByName(context, text, mirror);
    const identity = found && findIdentity(context, found.did);
    if (found) return identity ? ownParty(identity) : { ...found, source: 'did' };
    throw new TrustdeskError(
      'PARTY_UNKNOWN',
      `There is no identity, organisation, DID or card ${quoteName(text)} on ${context.network.name}.`,
      {
        remedy:
          'Give a whole name, register number or DID, or a card. The names that others signed are known after a sync.',
      },
    );
  }
  const fault = didFault(text);
  if (fault) throw new TrustdeskError('PARTY_UNKNOWN', fault);
  return { did: text, source: 'did' };
}

/**
 * Finds whom a NAME, a DID or a card stands for.
 * With `sync`, a small registry is read for a name that is not known yet.
 */
export async function resolveParty(context: Context, input: PartyInput, { sync = false } = {}): Promise<Party> {
  await ensureDemoIdentities(context);
  if (typeof input !== 'string')
    return partyOfCard(context, await readSourceText(context, input, MAX_CARD_BYTES), input.name);

  if (input.includes('{')) return partyOfCard(context, input);
  const text = cleanPartyText(input);
  if (sync && !text.startsWith('did:') && !findIdentity(context, text) && !findByName(context, text))
    await syncForNames(context);
  return partyByNameOrDid(context, input);
}

/** Adds who acts and whom it is about to an operation's input. */
export async function withParties<Input extends { as: string; did: PartyInput }>(
  context: Context,
  input: Input,
  task: Task,
) {
  const identity = await requireIdentity(context, input.as, task);
  return { ...input, identity, party: await resolveParty(context, input.did, { sync: true }) };
}
