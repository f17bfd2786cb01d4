import { createRequire } from 'node:module';
import type Keytar from 'keytar';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import { decodeKey, type KeyStore } from './key-store';
import type { PrivateKey } from './private-key';
import { encodeKey } from './secrets';

const KEYCHAIN_SERVICE = 'Trustdesk';

/** A locked keychain answers "no such entry" to everything. Only one that shows this entry can be believed. */
const MARKER = 'in-use';

export type KeychainState =
  { state: 'available' | 'off'; problem?: undefined } | { state: 'unavailable'; problem: string };

/** The operating system's store of secrets, which may be absent, stopped or locked. */
export class Keychain implements KeyStore {
  #answered = false;

  constructor(private readonly enabled: boolean) {}

  async #use<T>(work: (keytar: typeof Keytar) => Promise<T>): Promise<T> {
    if (!this.enabled) {
      throw new TrustdeskError('KEYCHAIN_UNAVAILABLE', 'The key is in the system keychain, which is turned off.', {
        remedy: 'Unset TRUSTDESK_KEYCHAIN, then try again.',
      });
    }
    try {
      // Loaded on first use: without libsecret, loading it throws.
      return await work(createRequire(import.meta.url)('keytar') as typeof Keytar);
    } catch (cause) {
      this.#answered = false;
      const reason = messageOf(cause).split(/\n|, checked/)[0];
      throw new TrustdeskError('KEYCHAIN_UNAVAILABLE', `The system keychain cannot be used: ${reason}.`, { cause });
    }
  }

  async probe(): Promise<KeychainState> {
    if (!this.enabled) return { state: 'off' };
    try {
      if (!this.#answered) await this.#entry(MARKER);
      this.#answered = true;
      return { state: 'available' };
    } catch (error) {
      return { state: 'unavailable', problem: messageOf(error) };
    }
  }

  #entry(account: string): Promise<string | null> {
    return this.#use((keytar) => keytar.getPassword(KEYCHAIN_SERVICE, account));
  }

  async read(thumbprint: string): Promise<PrivateKey | undefined> {
    const text = await this.#keyEntry(thumbprint);
    return text === undefined ? undefined : decodeKey(text, `The keychain entry ${thumbprint}`, thumbprint);
  }

  async #keyEntry(thumbprint: string): Promise<string | undefined> {
    const text = await this.#entry(thumbprint);
    if (text !== null) return text;
    if ((await this.#entry(MARKER)) !== null) return undefined;
    throw new TrustdeskError(
      'KEYCHAIN_UNAVAILABLE',
      'The system keychain shows no key of Trustdesk, so it is probably locked.',
      {
        remedy: 'Log in and unlock the keychain, then try again. If it was reset, restore a backup.',
      },
    );
  }

  async write(key: PrivateKey): Promise<void> {
    if ((await this.#entry(MARKER)) === null)
      await this.#use((keytar) => keytar.setPassword(KEYCHAIN_SERVICE, MARKER, 'yes'));
    if (await this.read(key.thumbprint)) return;
    await this.#use((keytar) => keytar.setPassword(KEYCHAIN_SERVICE, key.thumbprint, encodeKey(key)));
  }

  async erase(thumbprint: string): Promise<void> {
    // Reading first tells a locked keychain from one without the key.
    if ((await this.#keyEntry(thumbprint)) !== undefined)
      await this.#use((keytar) => keytar.deletePassword(KEYCHAIN_SERVICE, thumbprint));
  }
}
