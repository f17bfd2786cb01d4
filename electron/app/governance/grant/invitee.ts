import { ebsiReader } from '@app/mirror/clients';
import { named, plainName } from '@app/mirror/names/named';
import type { Context, Task } from '@app/workspace/context';
import { areDifferentNetworks, describeNetwork, networkLabel } from '@app/workspace/networks/network-label';
import type { NamedDid } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Card, Party } from '@shared/identity';
import type { Particulars } from '@shared/names';
import { assertOrganisation, readIssuerAttributes, type IssuerAttribute } from '../accreditations/issuer-attributes';
import { keysKnown } from '../documents/registered-keys';
import { cleanParticulars } from './particulars';

/** An organisation, with what the registries say of it. */
export interface Invitee extends NamedDid {
  /** The name was given for this workspace to use from now on. */
  isNameGiven?: boolean;
  /** What the accreditor asks to be signed about it. */
  particulars?: Particulars;
  card?: Card;
  /** For a card that came from outside. */
  cardFingerprint?: string;
  isRegistered: boolean;
  /** It is registered, and with none of the keys on its card. */
  cardIsForeign: boolean;
  attributes: IssuerAttribute[];
}

/** Identities belong to one network each, so its holder could not accept, and the reservation would stay. */
export function assertCardIsForHere({ network }: Context, { card, ...who }: Invitee): void {
  const ours = networkLabel(network);
  if (!card?.network || !areDifferentNetworks(card.network, ours)) return;
  throw new TrustdeskError(
    'CARD_INVALID',
    `The card of ${nameOf(who)} is for ${describeNetwork(card.network)}, and ${network.name} is at ${describeNetwork(ours)}.`,
    { remedy: 'Ask for the card of an identity on this network, or select the other one with --network.' },
  );
}

export async function readInvitee(
  context: Context,
  party: Party,
  task: Task,
  { name, ...written }: { name?: string } & Particulars = {},
): Promise<Invitee> {
  const particulars = cleanParticulars(written);
  assertOrganisation(party);
  const { did, card } = party;
  const [document, attributes] = await Promise.all([
    ebsiReader(context).didDocument(did, { signal: task.signal }),
    readIssuerAttributes(context, did, task),
  ]);
  return {
    did,
    name: plainName(name) ?? particulars.legalName ?? named(context, did).name ?? plainName(party.name),
    isNameGiven: plainName(name) !== undefined,
    particulars,
    card,
    cardFingerprint: party.source === 'card' ? party.cardFingerprint : undefined,
    isRegistered: document !== undefined,
    cardIsForeign: document !== undefined && card !== undefined && keysKnown(document, card.keys) === 'none',
    attributes,
  };
}
