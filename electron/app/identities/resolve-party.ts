import { existsSync } from 'node:fs';
import type { PartyInput } from '@shared/api/identities';
import { TrustdeskError } from '@shared/errors/index';
import type { Card, Identity, Party } from '@shared/identity';
import type { Context } from '../context';
import { fileExchange } from '../files/exchange';
import { readUserText } from '../files/user-files';
import { cardFingerprint, cardOf, MAX_CARD_BYTES, parseCard } from './cards';
import { didFault } from './check-did';
import { ensureDemoIdentities, findIdentity, quoteName } from './find-identity';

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

/** An identity's name or a DID, without the demo chain being set up or a file being read. */
export function partyByNameOrDid(context: Context, written: string): Party {
  const text = cleanPartyText(written);
  const own = findIdentity(context, text);
  if (own) return ownParty(own);
  if (!text.startsWith('did:')) {
    throw new TrustdeskError(
      'PARTY_UNKNOWN',
      `There is no identity, DID or card ${quoteName(text)} on ${context.network.name}.`,
    );
  }
  const fault = didFault(text);
  if (fault) throw new TrustdeskError('PARTY_UNKNOWN', fault);
  return { did: text, source: 'did' };
}

/** Finds whom a NAME, a DID or a card stands for. A name wins over a file; `paths` is never set for the renderer. */
export async function resolveParty(context: Context, input: PartyInput, { paths = false } = {}): Promise<Party> {
  await ensureDemoIdentities(context);
  if (typeof input !== 'string') {
    const text = await readUserText(fileExchange(context).pathOf(input), MAX_CARD_BYTES, input.name);
    return partyOfCard(context, text, input.name);
  }
  if (paths && !findIdentity(context, input) && existsSync(input)) {
    return partyOfCard(context, await readUserText(input, MAX_CARD_BYTES), input);
  }
  return input.includes('{') ? partyOfCard(context, input) : partyByNameOrDid(context, input);
}
