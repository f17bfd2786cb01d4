import { getAddress } from 'ethers/address';
import { accountOfDid } from '../contracts/track-and-trace/accounts';
import { insist } from '../credentials/signature';
import type { Sandbox } from '../sandbox';

const POLICY = 'TNT:authoriseDid';

export function requireAuthoriser({ visible: { dids, policies }, node }: Sandbox, did: string): void {
  const addresses = (dids.records.get(did)?.controllers ?? [])
    .flatMap((controller) => dids.records.get(controller)?.keys ?? [])
    .flatMap(({ address }) => (address && dids.checkController(did, address, node.time) ? address : []));
  const faults = addresses.map((address) =>
    policies.users.has(address)
      ? `address ${getAddress(address)} doesn't have the attribute ${POLICY} in Trusted Policies Registry`
      : `address ${getAddress(address)} not in Trusted Policies Registry`,
  );
  insist(
    addresses.some((address) => policies.users.get(address)?.includes(POLICY)),
    `DID ${did} is not authorised for tnt_authorise access. Errors: ${faults.join(', ')}`,
  );
}

export function requireCreator(sandbox: Sandbox, did: string): void {
  insist(
    sandbox.seenBy('trackAndTrace').documents.creators.get(did),
    `DID ${did} is not allowlisted as a TnT Document creator`,
  );
}

export async function requireAnyAccess(sandbox: Sandbox, did: string): Promise<void> {
  const account = await accountOfDid(did);
  insist(
    account && sandbox.seenBy('trackAndTrace').documents.accessesOf(account).length > 0,
    `DID ${did} doesn't have write or delegate permission in TnT`,
  );
}
