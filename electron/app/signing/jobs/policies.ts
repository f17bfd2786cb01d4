import { ebsiReader } from '@app/mirror/clients';
import type { Context } from '@app/workspace/context';
import type { IntentKind } from '@ebsi/writing/intents';
import { holdsPolicy, policyName } from '@ebsi/writing/policies';
import { activeKey, type Identity } from '@shared/identity';

export { policyName };

/** Whether a policy lets the identity's control key make such a write, whoever the record belongs to. */
export async function hasPolicyFor(context: Context, identity: Identity, kind: IntentKind, signal?: AbortSignal) {
  const address = activeKey(identity, 'control')?.address;
  return address !== undefined && holdsPolicy(ebsiReader(context), address, kind, signal);
}
