import { z } from 'zod';
import type { Card, Identity, Party, SoftwareStorage } from '../identity';
import { FileHandle, NoInput, operation } from './operation';

/** A NAME in this workspace, or a DID. */
export const IdentityName = z.string().trim().min(1).max(2048);

/** A NAME, a DID or the text of a card; or a card's file. `resolveParty` takes either. */
export const PartyInput = z.union([z.string().trim().min(1).max(65_536), FileHandle]);
export type PartyInput = z.infer<typeof PartyInput>;

export const Passphrase = z.string().min(1).max(1024);
const Name = z.string().max(256);
const Method = z.enum(['ebsi', 'key']).default('ebsi');
export const Algorithm = z.enum(['ES256', 'ES256K', 'EdDSA']);

/** RFC 7512. */
export const TokenUri = z.string().trim().min(1).max(4096);

export const MAX_KEY_FILE_BYTES = 256 * 1024;
export const MAX_IDLE_MINUTES = 24 * 60;

export interface KeyStatus {
  keychain: 'available' | 'unavailable' | 'off';
  /** Why the keychain cannot be used. */
  keychainProblem?: string;
  vault: 'absent' | 'locked' | 'unlocked';
  /** Whether signing has to wait for `identities.unlock`. */
  locked: boolean;
  /** Where a key made now would go. `none`: a vault has to be made first. */
  newKeysGoTo: SoftwareStorage | 'none';
  /** 0 is never. */
  idleMinutes: number;
}

export const identitiesApi = {
  'identities.list': operation('read', NoInput).returns<Identity[]>(),
  'identities.get': operation('read', { name: IdentityName }).returns<Identity>(),
  'identities.create': operation('write', {
    name: Name,
    method: Method,
    algorithm: Algorithm.optional(),
    pkcs11: TokenUri.optional(),
  }).returns<Identity>(),
  /** Under the name of an existing identity, it adds the keys to that one. */
  'identities.import': operation('write', {
    name: Name,
    /** Keys, a file of them, or the URI of a token that holds them. */
    source: z.union([z.string().max(MAX_KEY_FILE_BYTES), FileHandle]),
    password: Passphrase.optional(),
    did: IdentityName.optional(),
    /** Of the DID that is made for keys which have none. */
    method: Method,
    /** Of a key in hex, where no DID document settles it. */
    algorithm: Algorithm.optional(),
  }).returns<{ identity: Identity; notes: string[] }>(),
  'identities.rename': operation('write', { name: IdentityName, to: Name }).returns<Identity>(),
  'identities.card': operation('read', { name: IdentityName }).returns<{
    card: Card;
    fingerprint: string;
    file: FileHandle;
  }>(),
  'identities.resolveParty': operation('read', { party: PartyInput }).returns<Party>(),
  'identities.status': operation('read', NoInput).returns<KeyStatus>(),
  'identities.createVault': operation('write', { passphrase: Passphrase }).returns<KeyStatus>(),
  'identities.unlock': operation('write', { passphrase: Passphrase.optional() }).returns<KeyStatus>(),
  'identities.lock': operation('write', NoInput).returns<KeyStatus>(),
  'identities.changePassphrase': operation('write', { current: Passphrase, next: Passphrase }).returns<KeyStatus>(),
  'identities.setIdle': operation('write', { minutes: z.int().min(0).max(MAX_IDLE_MINUTES) }).returns<KeyStatus>(),
  /** The user is still there, which puts off the idle lock. */
  'identities.stillHere': operation('read', NoInput).returns<null>(),
};
