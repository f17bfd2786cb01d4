import { errorWith, TrustdeskError } from '@shared/errors/index';
import type { PrivateKey } from '../private-key';

export type KeyFormat = 'hex' | 'jwk' | 'pem' | 'keystore' | 'ebsi-wallet';

/** What a file of keys holds. */
export interface FoundKeys {
  format: KeyFormat;
  keys: PrivateKey[];
  /** The DID that the file says they belong to. */
  did?: string;
  /** What was left out, and why. */
  notes: string[];
}

/** Supplies the password of an encrypted file. It is asked only if the file needs one. */
export type PasswordSource = () => Promise<string>;

/** No cause is attached: a parser's own error may quote the key. */
export const notImportable = errorWith('KEY_IMPORT_INVALID');

export const wrongPassword = (): TrustdeskError =>
  new TrustdeskError('KEY_IMPORT_PASSWORD', 'That password does not open the key file.');

export const SUPPORTED_CURVES = 'Trustdesk signs with P-256, secp256k1 and Ed25519 keys';
