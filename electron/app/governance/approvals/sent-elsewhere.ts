import { ebsiReader } from '@app/mirror/clients';
import { documentKeys } from '@app/signing/identities/document-keys';
import { ledger } from '@app/signing/jobs/outbox';
import type { Context } from '@app/workspace/context';
import { findIdentity } from '@app/workspace/stores/identities';
import { outbox } from '@app/workspace/stores/outbox';
import type { Team } from '@shared/approvals';
import { orFault } from '@shared/errors/index';
import { addressOf } from '@trust/keys/address';

/** How many transactions each address has sent. */
type Counts = Record<string, number>;

async function readCounts(context: Context, did: string, earlier: Counts = {}): Promise<Counts> {
  const listed = did.startsWith('did:ebsi:') ? documentKeys(await ebsiReader(context).didDocument(did)) : [];
  const addresses = [...(findIdentity(context, did)?.keys ?? []), ...listed].flatMap(({ publicJwk }) =>
    publicJwk?.crv === 'secp256k1' ? addressOf(publicJwk) : [],
  );
  const counts: Counts = {};
  for (const address of new Set([...Object.keys(earlier), ...addresses]))
    counts[address] = await ledger(context).transactionCount(address);
  return counts;
}

/** What the keys had sent when the rule began, or when this network was first reached after that. */
async function countsAtStart(context: Context, { did, ruledSince }: Team): Promise<Counts> {
  const name = `sent by ${did} before ${ruledSince}`;
  const pinned = outbox(context).pins().get(name);
  if (pinned) return JSON.parse(pinned) as Counts;
  const counts = await readCounts(context, did);
  outbox(context).setPin(name, JSON.stringify(counts));
  return counts;
}

/** A rule can be set offline, and the watch then begins with its first look. */
export async function beginWatch(context: Context, team: Team): Promise<void> {
  if (team.ruledSince) await orFault(countsAtStart(context, team), 'NETWORK_UNAVAILABLE');
}

/** The ledger counts every transaction of an address, whichever contract it went to and whether or not it was logged. */
export async function countSentElsewhere(context: Context, team: Team): Promise<number> {
  const before = await countsAtStart(context, team);
  let elsewhere = 0;
  for (const [address, count] of Object.entries(await readCounts(context, team.did, before))) {
    const first = before[address] ?? 0;
    elsewhere += Math.max(0, count - first - outbox(context).countOwnNonces(address, first, count));
  }
  return elsewhere;
}
