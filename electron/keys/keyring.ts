import path from 'node:path';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { KeyStorage, PublicKeyJwk, SoftwareStorage } from '@shared/identity';
import { IdleTimer } from './idle-timer';
import type { KeyHandle } from './key-handle';
import { unprotectedStore, type KeyStore } from './key-store';
import { Keychain } from './keychain';
import { Tokens, type TokenOptions } from './pkcs11/tokens';
import type { PrivateKey } from './private-key';
import { Vault } from './vault';

export interface KeyringOptions extends Omit<TokenOptions, 'folder'> {
  folder: string;
  useKeychain: boolean;
  /** The vault's passphrase, where a script supplies it. */
  passphrase?: string;
}

export interface StoredKey {
  thumbprint: string;
  storage: KeyStorage;
  /** Both are needed for a key on a token. */
  token?: string;
  publicJwk?: PublicKeyJwk;
}

const STORAGE_NAMES: Record<SoftwareStorage, string> = {
  keychain: 'the system keychain',
  vault: 'the vault',
  unprotected: 'the unprotected sandbox folder',
};

/** Asks twice: a mistyped passphrase would lock its owner out for good. */
export async function askNewPassphrase(ask: (question: string) => Promise<string>, what: string): Promise<string> {
  const passphrase = await ask(`Choose a passphrase for ${what}:`);
  if (passphrase !== (await ask('Type it again:'))) {
    throw new TrustdeskError('PASSPHRASE_UNUSABLE', 'The two passphrases differ.', { remedy: 'Try again.' });
  }
  return passphrase;
}

async function writeAndReadBack(store: KeyStore, key: PrivateKey): Promise<PrivateKey | undefined> {
  const attempt = () => store.write(key).then(() => store.read(key.thumbprint));
  try {
    return await attempt();
  } catch (error) {
    if (!hasCode(error, 'KEY_DAMAGED')) throw error;
    // An entry can only ever have held the key of its thumbprint, so with that key at hand nothing is lost.
    await store.erase(key.thumbprint);
    return attempt();
  }
}

/** Every private key of a workspace, wherever it is stored, and whether they may be used just now. */
export class Keyring {
  readonly keychain: Keychain;
  readonly vault: Vault;
  readonly tokens: Tokens;
  readonly #stores: Record<SoftwareStorage, KeyStore>;
  readonly #loaded = new Map<string, PrivateKey>();
  #lockedByUser = false;
  #needsVault: (() => Promise<boolean>) | undefined;
  #idle: IdleTimer | undefined;
  #opening: Promise<void> | undefined;

  constructor(private readonly options: KeyringOptions) {
    this.keychain = new Keychain(options.useKeychain);
    this.vault = new Vault(path.join(options.folder, 'vault'));
    this.tokens = new Tokens({ ...options, folder: path.join(options.folder, 'refused-pins') });
    const unprotected = unprotectedStore(path.join(options.folder, 'unprotected'));
    this.#stores = { keychain: this.keychain, vault: this.vault, unprotected };
  }

  get folder(): string {
    return this.options.folder;
  }

  get lockedByUser(): boolean {
    return this.#lockedByUser;
  }

  /** Whether a key in the vault could be had without asking anyone. */
  get vaultIsAtHand(): boolean {
    return this.vault.state === 'unlocked' || (Boolean(this.options.passphrase) && !this.#lockedByUser);
  }

  /** Forgets every key. Until `unlock`, not even a script's passphrase opens them. */
  lock(): void {
    this.#lockedByUser = true;
    this.#loaded.clear();
    this.vault.lock();
    this.tokens.lock();
    this.#idle?.stop();
    this.#idle = undefined;
  }

  /** Locks once neither a key has been used nor `touch` called for this long. 0 is never. */
  lockAfter(idleMs: number, onLocked: () => void): void {
    this.#idle?.stop();
    const lock = (): void => {
      this.lock();
      onLocked();
    };
    this.#idle = idleMs > 0 ? new IdleTimer(idleMs, lock) : undefined;
  }

  /** For a console, which shows one lock for all keys and so must not sign while it shows it closed. */
  guardKeychainWithVault(needsVault: () => Promise<boolean>): void {
    this.#needsVault = needsVault;
  }

  touch(): void {
    this.#idle?.touch();
  }

  /** Where there is a vault, its passphrase guards the keychain's keys too. */
  async unlock(passphrase?: string): Promise<void> {
    if (this.vault.state !== 'absent') {
      if (passphrase === undefined) throw new TrustdeskError('KEYS_LOCKED', "Unlocking needs the vault's passphrase.");
      await this.vault.unlock(passphrase);
    }
    this.#lockedByUser = false;
  }

  /** The safest place at hand for a new key. */
  async placeForNewKeys({ mayBeUnprotected }: { mayBeUnprotected: boolean }): Promise<SoftwareStorage> {
    if ((await this.keychain.probe()).state === 'available') return 'keychain';
    return this.#placeWithoutKeychain(mayBeUnprotected);
  }

  /** Stores a key in the safest place that takes it. */
  async store(key: PrivateKey, options: { mayBeUnprotected: boolean }): Promise<SoftwareStorage> {
    this.#assertNotLocked();
    try {
      return await this.storeIn(await this.placeForNewKeys(options), key);
    } catch (error) {
      // A keychain can answer reads and still refuse writes, as when it has no default collection.
      if (!hasCode(error, 'KEYCHAIN_UNAVAILABLE')) throw error;
      return this.storeIn(this.#placeWithoutKeychain(options.mayBeUnprotected), key);
    }
  }

  /** Returns only once the key has been read back from where it went. */
  async storeIn(storage: SoftwareStorage, key: PrivateKey): Promise<SoftwareStorage> {
    this.#assertNotLocked();
    if (await this.#isGuarded(storage)) await this.#openVault();
    if (await writeAndReadBack(this.#stores[storage], key)) return storage;
    const code = storage === 'keychain' ? 'KEYCHAIN_UNAVAILABLE' : 'KEY_MISSING';
    throw new TrustdeskError(code, `The new key could not be read back from ${STORAGE_NAMES[storage]}.`);
  }

  /** For whatever logs in to a token. */
  unlockedTokens(): Tokens {
    this.touch();
    this.#assertNotLocked();
    return this.tokens;
  }

  async load(key: StoredKey): Promise<KeyHandle> {
    return key.token && key.publicJwk ? this.unlockedTokens().load(key.token, key.publicJwk) : this.#read(key);
  }

  /** The one way by which a stored key leaves: into a backup. */
  export(key: StoredKey): Promise<PrivateKey> {
    return this.#read(key);
  }

  async #read({ thumbprint, storage }: StoredKey): Promise<PrivateKey> {
    if (storage === 'token')
      throw new TrustdeskError('KEY_UNSUITABLE', `The key ${thumbprint} never leaves its token.`);
    this.touch();
    this.#assertNotLocked();
    const place = `${storage}/${thumbprint}`;
    const loaded = this.#loaded.get(place);
    if (loaded) return loaded;
    const isVaultLost = storage === 'vault' && this.vault.state === 'absent';
    if (!isVaultLost && (await this.#isGuarded(storage))) await this.#openVault();
    const key = await this.#stores[storage].read(thumbprint);
    if (!key) throw new TrustdeskError('KEY_MISSING', `The key ${thumbprint} is not in ${STORAGE_NAMES[storage]}.`);
    // The lock may have fallen while the store was read.
    this.#assertNotLocked();
    this.#loaded.set(place, key);
    return key;
  }

  /** Only for the keys of a sandbox that has been deleted. */
  async erase({ thumbprint, storage }: StoredKey): Promise<void> {
    if (storage === 'token') throw new TrustdeskError('KEY_UNSUITABLE', 'Trustdesk deletes nothing from a token.');
    this.#loaded.delete(`${storage}/${thumbprint}`);
    await this.#stores[storage].erase(thumbprint);
  }

  /** A lock without a passphrase would keep nobody out, so one is chosen before a console first uses the keychain. */
  async #isGuarded(storage: SoftwareStorage): Promise<boolean> {
    if (storage !== 'keychain' || !this.#needsVault) return storage === 'vault';
    return this.vault.state !== 'absent' || this.#needsVault();
  }

  #placeWithoutKeychain(mayBeUnprotected: boolean): SoftwareStorage {
    const hasVault = this.vaultIsAtHand || (this.#lockedByUser && this.vault.state !== 'absent');
    return mayBeUnprotected && !hasVault ? 'unprotected' : 'vault';
  }

  #assertNotLocked(): void {
    if (this.#lockedByUser) throw new TrustdeskError('KEYS_LOCKED', 'The keys are locked.');
  }

  /** Callers that arrive together share one question. */
  async #openVault(): Promise<void> {
    if (this.vault.state === 'unlocked') return;
    await (this.#opening ??= this.#askAndOpenVault().finally(() => (this.#opening = undefined)));
    if (this.#lockedByUser) this.vault.lock();
  }

  async #askAndOpenVault(): Promise<void> {
    const { passphrase, askSecret } = this.options;
    if (this.vault.state === 'absent') {
      if (passphrase) return this.vault.create(passphrase);
      if (askSecret) return this.vault.create(await askNewPassphrase(askSecret, 'the vault that will hold your keys'));
      throw new TrustdeskError('VAULT_NEEDED', 'The keys need a passphrase, and this workspace has no vault yet.');
    }
    if (passphrase) return this.vault.unlock(passphrase);
    if (askSecret) return this.vault.unlock(await askSecret("The vault's passphrase:"));
    throw new TrustdeskError('KEYS_LOCKED', 'The vault that holds the keys is locked.');
  }
}
