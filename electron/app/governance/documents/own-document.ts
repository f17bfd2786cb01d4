import { ebsiReader } from '@app/mirror/clients';
import { documentKeys } from '@app/signing/identities/document-keys';
import { jwsSigner, signingKeys } from '@app/signing/identities/signers';
import type { Context } from '@app/workspace/context';
import { knownIdentity } from '@app/workspace/stores/identities';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import type { Actor } from '@shared/review';
import type { DidDocument, Relationship } from '@trust/records';
import type { JwsSigner } from '@trust/signer';

export async function requireDocument(context: Context, { did, name }: Actor): Promise<DidDocument> {
  const document = did.startsWith('did:ebsi:') ? await ebsiReader(context).didDocument(did) : undefined;
  if (document) return document;
  if (did.startsWith('did:ebsi:')) {
    throw new TrustdeskError('DID_UNREGISTERED', `${name} is not registered on ${context.network.name}.`);
  }
  throw new TrustdeskError('DID_UNREGISTERED', `${name} is not a did:ebsi, so no registry holds its document.`, {
    remedy: 'Use the identity of an organisation.',
  });
}

export const lacksKey = (message: string): TrustdeskError =>
  new TrustdeskError('KEY_UNSUITABLE', message, {
    remedy: 'Add one with `trustdesk did add-key`, or import the key that its DID lists.',
  });

/** The id of our best key that the DID allows for a purpose today. What another key signs would not verify. */
export async function keyIdFor(context: Context, identity: Identity, purpose: Relationship): Promise<string> {
  const listed = identity.method === 'key' ? undefined : documentKeys(await requireDocument(context, identity));
  const key = signingKeys(identity).find(
    ({ id, thumbprint }) =>
      !listed ||
      listed.some((entry) => entry.id === id && entry.thumbprint === thumbprint && entry.purposes.includes(purpose)),
  );
  if (key) return key.id;
  throw lacksKey(`No key of ${identity.name} in this workspace is allowed for ${purpose}.`);
}

export async function signerFor(
  context: Context,
  identity: Identity,
  purpose: Relationship,
  reason: string,
): Promise<JwsSigner> {
  return jwsSigner(context, identity, { reason, keyId: await keyIdFor(context, identity, purpose) });
}

/**
 * Signs once more if the key was retired meanwhile. A key's end is fixed after its retirement, so what this gives is
 * never dated later than that. `sign` must store nothing.
 */
export async function signWithKeyInUse<Signed>(
  context: Context,
  did: string,
  reason: string,
  sign: (signer: JwsSigner) => Promise<Signed>,
): Promise<Signed> {
  const keysInUse = (): string =>
    signingKeys(knownIdentity(context, did))
      .map(({ id }) => id)
      .join();
  for (;;) {
    const before = keysInUse();
    try {
      const signed = await sign(await signerFor(context, knownIdentity(context, did), 'assertionMethod', reason));
      if (keysInUse() === before) return signed;
    } catch (error) {
      if (keysInUse() === before) throw error;
    }
  }
}
