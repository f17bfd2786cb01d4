import type { Credential } from '../formats/credential';
import type { OpenedCredential } from '../formats/opened';
import type { CheckedProof } from '../signatures/proof';

/** A credential whose own checks, trust apart, are under way. */
export interface BeingChecked {
  opened: OpenedCredential;
  integrity: Promise<CheckedProof>;
}

export interface Candidate extends BeingChecked {
  /** The other credentials in its presentation. Undefined if it came alone. */
  siblings?: BeingChecked[];
}

export function isKnownByCertificate({ certificates, issuer }: Credential): boolean {
  return certificates !== undefined || (issuer?.startsWith('did:elsi:') ?? false);
}
