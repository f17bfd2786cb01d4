import type { DidDocument } from '../records';
import type { SignerKey } from '../signatures/signer-keys';

export interface Signer {
  did?: string;
  purpose: 'assertionMethod' | 'authentication';
  /** When a credential says it was signed, in seconds. A key that was authorised then will do. */
  at?: number;
  /** The format lets an issuer be an https URL, which publishes its keys. */
  hasMetadata?: boolean;
}

export interface KeySet {
  keys: SignerKey[];
  /** The DID is made from its one key, so no `kid` can mean another. */
  isOneKey?: boolean;
  /** Set if it is from the registry, which can say which keys it had at other moments. */
  document?: DidDocument;
}
