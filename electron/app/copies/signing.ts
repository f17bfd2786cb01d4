import type { Arguments } from '@ebsi/contracts/contract';
import { TrustdeskError } from '@shared/errors/index';
import { activeKey, type Identity } from '@shared/identity';
import type { Service } from '@shared/network';
import type { Task } from '@shared/progress';
import type { Context } from '../context';
import { requireIdentity } from '../identities/find-identity';
import type { TransactionStep } from '../jobs/proposal';
import { ebsiReader } from '../networks/clients';

export const stepsOf =
  (service: Service) =>
  ({ did, name }: Identity, title: string, method: string, args: Arguments): TransactionStep => ({
    kind: 'transaction',
    title,
    signer: { did, name },
    call: { service, method, args },
  });

export async function assertRegistered(context: Context, did: string, name: string, { signal }: Task): Promise<void> {
  if (await ebsiReader(context).didDocument(did, { signal })) return;
  throw new TrustdeskError('DID_UNREGISTERED', `${name} is not in the DID Registry.`);
}

/** An identity that the API will give an access token to. `what` completes "cannot". */
export async function registeredIdentity(context: Context, as: string, what: string, task: Task): Promise<Identity> {
  const identity = await requireIdentity(context, as, task);
  if (identity.method !== 'ebsi') {
    throw new TrustdeskError('ACCOUNT_UNSUITABLE', `${identity.name} is a did:key, and cannot ${what}.`, {
      remedy: 'Act as an organisation whose did:ebsi is registered.',
    });
  }
  await assertRegistered(context, identity.did, identity.name, task);
  return identity;
}

export async function holdsPolicy(context: Context, identity: Identity, policy: string, { signal }: Task) {
  const address = activeKey(identity, 'control')?.address;
  return address !== undefined && (await ebsiReader(context).policiesOf(address, { signal })).includes(policy);
}

export async function assertPolicy(context: Context, identity: Identity, policy: string, task: Task): Promise<void> {
  if (await holdsPolicy(context, identity, policy, task)) return;
  throw new TrustdeskError('POLICY_MISSING', `${identity.name} does not hold the policy ${policy}.`);
}
