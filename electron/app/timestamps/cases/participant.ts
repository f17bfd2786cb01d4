import { named } from '@app/mirror/names/named';
import type { Context, Task } from '@app/workspace/context';
import { requireIdentity } from '@app/workspace/stores/identities';
import { accountOf, type DocumentAccount } from '@ebsi/documents/accounts';
import { nameAndDid } from '@shared/chain-words';
import { errorWith, TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { caseCopies, caseIdIn, copyCase, titleOf, unknownCase, type HeldCase } from './copy-case';

export const refusal = errorWith('CASE_CHANGE_REFUSED');

export function partyText(context: Context, did: string): string {
  return nameAndDid(named(context, did));
}

export async function requireAccount({ did, name = did }: { did: string; name?: string }): Promise<DocumentAccount> {
  const account = await accountOf(did);
  if (account) return account;
  throw new TrustdeskError('ACCOUNT_UNSUITABLE', `${name} is neither a did:ebsi nor the did:key of a secp256k1 key.`);
}

/** An identity, and the case file that it means to change, as that stands now. */
export interface Participant {
  identity: Identity;
  account: DocumentAccount;
  id: string;
  held: HeldCase;
  /** Anyone can reuse a title, so a review names the id and the creator as well. */
  caseName: string;
}

export async function participant(
  context: Context,
  input: { as: string; id: string },
  task: Task,
): Promise<Participant> {
  const identity = await requireIdentity(context, input.as, task);
  const account = await requireAccount(identity);
  if (account.did !== identity.did) {
    throw new TrustdeskError(
      'ACCOUNT_UNSUITABLE',
      `Track and Trace knows the key of ${identity.name} only as ${account.did}.`,
      { remedy: 'Import the key again without a DID, which gives it that one.' },
    );
  }
  const id = caseIdIn(context, input.id);
  const held = await copyCase(context, id, task);
  if (!held) throw unknownCase(context, id);
  caseCopies(context).follow(id);
  const creator = named(context, held.creator).name ?? held.creator;
  const caseName = `the case file "${titleOf(held)}" (${id.slice(2, 10)}, opened by ${creator})`;
  return { identity, account, id, held, caseName };
}
