import type { JwsSigner } from '../signer';
import { buildCredential, signCredential, type CredentialFrame } from './credential';

/** What a registered DID presents to Core for an access token. No schema is known for it. */
export function createSelfAttestation(signer: JwsSigner, frame: CredentialFrame): Promise<string> {
  const built = buildCredential(signer.did, { ...frame, types: [], subject: { id: signer.did }, schemaUrl: '' });
  const type = ['VerifiableCredential', 'SelfAttestation'];
  return signCredential(signer, { ...built, type, credentialSchema: undefined });
}
