import { mirrorOf } from '@app/mirror/mirror-database';
import { jwsSigner, signingKeys } from '@app/signing/identities/signers';
import type { Context, Task } from '@app/workspace/context';
import { requireIdentity } from '@app/workspace/stores/identities';
import { TrustdeskError } from '@shared/errors/index';
import { recordKey } from '@store/mirror/records';
import { keysFor } from '@trust/did/document';
import type { JwsSigner } from '@trust/signer';

/** Readers look for the key in the snapshot itself, so it must be one that the mirror has seen registered. */
export async function signerFor(context: Context, as: string, what: string, task: Task): Promise<JwsSigner> {
  const identity = await requireIdentity(context, as, task);
  const document = mirrorOf(context).records.get(recordKey('did', identity.did))?.value;
  const registered = document ? keysFor(document, 'assertionMethod').map(({ id }) => id) : [];
  const key = signingKeys(identity).find(
    ({ id }) => identity.method === 'key' || registered.includes(`${identity.did}#${id}`),
  );
  if (!key) {
    throw new TrustdeskError('KEY_UNSUITABLE', `The mirror holds no registered signing key of ${identity.name}.`, {
      remedy: 'Register its DID and sync, or sign as a did:key identity.',
    });
  }
  return jwsSigner(context, identity, { keyId: key.id, kind: 'snapshot', what, reason: 'To vouch for the file' });
}
