import type { Tone } from '@renderer/ui';
import { PURPOSE_WORDS, type KeyPurpose } from '@shared/dids';
import type { KeyRole, KeyStorage } from '@shared/identity';

export const ROLES: Record<KeyRole, { title: string; use: string }> = {
  control: { title: 'Control', use: 'Signs transactions' },
  signing: { title: 'Signing', use: 'Signs credentials and presentations' },
  encryption: { title: 'Encryption', use: 'Opens invitations' },
};

export const STORAGE: Record<KeyStorage, { word: string; tone: Tone }> = {
  keychain: { word: 'Keychain', tone: 'good' },
  vault: { word: 'Vault', tone: 'good' },
  token: { word: 'Token', tone: 'good' },
  unprotected: { word: 'Unprotected: sandbox only', tone: 'warn' },
};

export const ALGORITHMS = {
  ES256: 'ES256 (P-256), as EBSI recommends',
  ES256K: 'ES256K (secp256k1)',
  EdDSA: 'EdDSA (Ed25519)',
};

export const METHODS = { ebsi: 'An organisation (did:ebsi)', key: 'A person (did:key)' };

export const shortPrint = (fingerprint: string): string => fingerprint.slice(0, 14);

export const purposesInWords = (purposes: readonly KeyPurpose[]): string =>
  purposes.map((purpose) => PURPOSE_WORDS[purpose]).join(', ');
