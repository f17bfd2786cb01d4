import { setKeyState } from '@app/signing/identities/identity-keys';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import type { Context } from '@app/workspace/context';
import { FinalError, type Action } from '@app/workspace/steps';
import { identityStore, knownIdentity } from '@app/workspace/stores/identities';
import type { IdentityKey } from '@shared/identity';
import { secondsOf } from '@trust/time';
import { refuseLockOut, type Loss } from '../documents/control';
import { assertUnchanged } from './change-document';

interface KeyName {
  did: string;
  keyId: string;
}

export const actions: Record<string, Action> = {
  async 'dids.recordKey'(context: Context, { did, key }: { did: string; key: IdentityKey }) {
    const held = knownIdentity(context, did).keys.find(({ id }) => id === key.id);
    if (held?.state === 'retired') throw new FinalError('DID_CHANGE_REFUSED', 'The new key has been ended since.');
    if (held) return;
    // A key that cannot be had again must never reach the ledger.
    await workspaceKeyring(context).load(key);
    identityStore(context).insertKeys(did, [key]);
  },
  'dids.activateKey': async (context: Context, { did, keyId }: KeyName) => setKeyState(context, did, keyId, 'active'),
  /** Gives the second after which the key signs nothing here, counted from `from`. */
  async 'dids.retireKey'(context: Context, { did, keyId, from = 0 }: KeyName & { from?: number }) {
    setKeyState(context, did, keyId, 'retired');
    return secondsOf(context.now()) - from;
  },
  'dids.assertUnchanged': assertUnchanged,
  'dids.guard': async (context: Context, loss: Loss) => void (await refuseLockOut(context, loss)),
};
