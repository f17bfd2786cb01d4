import { ebsiReader } from '@app/mirror/clients';
import type { Context, Task } from '@app/workspace/context';
import { requireIdentity } from '@app/workspace/stores/identities';
import type { IntentKind } from '@ebsi/intents';
import { holdsPolicy, policyName } from '@ebsi/writing/policies';
import { TrustdeskError } from '@shared/errors/index';
import { activeKey, type Identity } from '@shared/identity';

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

export async function assertPolicy(
  context: Context,
  identity: Identity,
  kind: IntentKind,
  { signal }: Task,
): Promise<void> {
  if (await hasPolicyFor(context, identity, kind, signal)) return;
  throw new TrustdeskError(
    'POLICY_MISSING',
    `${identity.name} does not hold the policy ${policyName(context.network, kind)}.`,
  );
}

/** Whether a policy lets the identity's control key make such a write, whoever the record belongs to. */
export async function hasPolicyFor(context: Context, identity: Identity, kind: IntentKind, signal?: AbortSignal) {
  const address = activeKey(identity, 'control')?.address;
  return address !== undefined && holdsPolicy(ebsiReader(context), address, kind, signal);
}
