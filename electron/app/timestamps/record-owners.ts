import { isAddress } from 'ethers/address';
import { ebsiReader } from '@app/mirror/clients';
import { accountsOf, controlAddresses, rememberHolder } from '@app/mirror/copies/accounts';
import { named } from '@app/mirror/names/named';
import { resolveParty } from '@app/signing/identities/resolve-party';
import type { Context, Task } from '@app/workspace/context';
import type { PartyInput } from '@shared/api/identities';
import { capabilitiesOf } from '@shared/capabilities';
import { TrustdeskError } from '@shared/errors/index';
import { LAST_SECOND_OF_9999 } from '@shared/time';
import { accountText, type Account } from '@shared/timestamps';
import { isoOf, secondsOf } from '@trust/time';
import { refusal, type RecordEdit } from './owned-record';

/** The block's clock may be behind ours. */
const BACKDATE_SECONDS = 300;

/** An owner is a key. A DID stands for its control keys. */
async function accountsIn(context: Context, owner: PartyInput, { signal }: Task): Promise<Account[]> {
  if (typeof owner === 'string' && /^0x/i.test(owner)) {
    if (isAddress(owner)) return [accountsOf(context).owner(String(owner).toLowerCase())];
    throw new TrustdeskError('INVALID_INPUT', 'That is not an address, or its checksum shows a typing error.');
  }
  const { did, name = did } = await resolveParty(context, owner);
  const document = did.startsWith('did:ebsi:') ? await ebsiReader(context).didDocument(did, { signal }) : undefined;
  const addresses = controlAddresses(document);
  if (addresses.length === 0)
    throw refusal(`${name} has no key in the DID Registry.`, 'Name a registered did:ebsi, or an address.');
  return addresses.map((address) => ({ address, ...named(context, did) }));
}

export const addOwner: RecordEdit<'add-owner'> = async (context, record, change, task) => {
  const [account, another] = (await accountsIn(context, change.owner, task)).filter(
    ({ address }) => !record.owners.includes(address),
  );
  if (!account) throw refusal('That key owns the record already.');
  const { address: ownerId, did } = account;
  if (another)
    throw refusal(`${accountText(account)} has several keys.`, `Name one, such as ${ownerId} or ${another.address}.`);
  const { ownersHaveHistory } = capabilitiesOf(context.network);
  if (record.formerOwners.includes(ownerId) && ownersHaveHistory) {
    throw refusal(
      'That key has owned the record before, and the contract cannot take it back.',
      'Add another key of theirs.',
    );
  }
  const now = secondsOf(context.now());
  const notBefore = change.from ? secondsOf(new Date(change.from)) : now - BACKDATE_SECONDS;
  // The contract has no "for ever": an owner whose period ends at 0 is listed, and can never write.
  const notAfter = change.until ? secondsOf(new Date(change.until)) : LAST_SECOND_OF_9999;
  if (notBefore <= 0 || notAfter <= Math.max(notBefore, now)) {
    throw new TrustdeskError(
      'INVALID_INPUT',
      "An owner's period must start after 1970, and end after its start and after today.",
    );
  }
  if (did && !accountsOf(context).owner(ownerId).did) rememberHolder(context, ownerId, did);
  const period = [change.from && ` from ${isoOf(notBefore)}`, change.until && ` until ${isoOf(notAfter)}`].join('');
  return {
    title: 'Add an owner to a record',
    summary: `${record.identity.name} makes ${accountText(account)} an owner of ${record.name}${period}.`,
    steps: [
      record.step({
        kind: 'addOwner',
        recordId: record.id,
        owner: ownerId,
        period: { notBefore, notAfter },
      }),
    ],
    changes: [{ subject: ownerId, after: `Owner${period}` }],
    warnings: [
      'Any owner can change any version, and revoke any other owner, you included.',
      ...(period && !ownersHaveHistory ? ["This network ignores an owner's period."] : []),
    ],
  };
};

export const revokeOwner: RecordEdit<'revoke-owner'> = async (context, record, { owner }, task) => {
  const accounts = await accountsIn(context, owner, task);
  const { listsFutureOwners, ownersHaveHistory, keepsLastOwner } = capabilitiesOf(context.network);
  // Where an owner whose period has yet to start is not listed, an address is taken on trust.
  const mayBeUnlisted = !listsFutureOwners && accounts.length === 1;
  const revoked = accounts.filter(({ address }) =>
    mayBeUnlisted ? !record.formerOwners.includes(address) : record.owners.includes(address),
  );
  const [account, another] = revoked;
  if (!account) throw refusal('That key does not own the record.');
  if (another) throw refusal('Several of their keys own the record.', `Name one, such as ${account.address}.`);
  const ownerId = account.address;
  const isLast = record.owners.every((address) => address === ownerId);
  if (isLast && keepsLastOwner)
    throw refusal('On this network a record keeps at least one owner.', 'Add another owner first.');
  const isOwn = ownerId === record.address;
  return {
    title: 'Revoke an owner of a record',
    summary: `${record.identity.name} ends the ownership of ${record.name} by ${accountText(account)}.`,
    steps: [record.step({ kind: 'removeOwner', recordId: record.id, owner: ownerId })],
    changes: [{ subject: ownerId, before: 'Owner', after: 'Former owner' }],
    warnings: [
      ...(ownersHaveHistory ? ['This key can never own the record again.'] : []),
      ...(record.owners.includes(ownerId)
        ? []
        : ['The key is not an owner today. This fails unless its period is yet to start.']),
      ...(isLast ? ['It is the last owner: nobody will be able to change the record.'] : []),
      ...(isOwn && !isLast ? ['It is your own key.'] : []),
    ],
    confirmText: isOwn ? 'revoke' : undefined,
  };
};
