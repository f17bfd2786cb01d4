import type { FindingCode } from '@shared/findings';
import type { Disclosures, TokenContent, TokenFormat } from '@shared/report';
import type { CheckContext } from '../checks/context';
import { Findings } from '../checks/findings';
import type { PublicJwk } from '../records';
import type { Proof } from '../signatures/proof';
import type { CheckProof } from '../signers/check-proof';
import type { Credential } from './credential';
import type { Presentation } from './presentation';

/** Whoever signed the presentation around a credential. `key` is set once the signature has been found good. */
export interface Presenter {
  did?: string;
  key?: PublicJwk;
}

export interface Possession {
  findings: Findings;
  /** The credential itself proves that the sender holds it. */
  isProven: boolean;
}

interface Envelope {
  format: TokenFormat;
  content: TokenContent;
  /** What was found while reading it, which depends on its bytes alone. */
  read: Findings;
  /** The signature of a JWS or a COSE message. */
  proof?: Proof;
  /** What was signed, where there is no `proof` and `content` is only what the holder disclosed of it. */
  signedBytes?: Uint8Array;
  checkProof: CheckProof;
}

export interface OpenedCredential extends Envelope {
  kind: 'credential';
  credential: Credential;
  /** The compact form, where there is one. */
  token?: string;
  disclosures?: Disclosures;
  /** For a format that proves possession itself.   */
  checkPossession?(context: CheckContext, presenter?: Presenter): Promise<Possession>;
}

export interface OpenedPresentation extends Envelope {
  kind: 'presentation';
  presentation: Presentation;
}

/** Not a credential or a presentation that can be judged. `read` says why. */
export interface OpenedOther extends Partial<Omit<Envelope, 'read'>> {
  kind: 'other';
  read: Findings;
  signer?: string;
  checkPossession?: OpenedCredential['checkPossession'];
}

/** What cannot be judged, and is not at fault for that. */
export function unreadToken(code: FindingCode, message: string): OpenedOther {
  return { kind: 'other', read: new Findings().unknown('format', code, message) };
}

/** `what` is such as "mdoc". */
export const encryptedToken = (what: string): OpenedOther =>
  unreadToken('DECRYPTION_KEY_MISSING', `This is an encrypted ${what}, and no key for it was given.`);

/** A token that has been decoded, and not verified. */
export type Opened = OpenedCredential | OpenedPresentation | OpenedOther;
