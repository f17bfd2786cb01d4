import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { TrustdeskError } from '@shared/errors/index';
import { decrypt, Derivation, deriveKey, encrypt, KEY_BYTES, newDerivation } from './encryption';
import { createFile, parseRecord, readIfPresent, replaceFile } from './key-files';
import { decodeKey, keyFile, type KeyStore } from './key-store';
import type { PrivateKey } from './private-key';
import { encodeKey } from './secrets';

const Header = z.object({ derivation: Derivation, masterKey: z.base64url() });
const Entry = z.object({ box: z.base64url() });
const MASTER_KEY_LABEL = 'trustdesk-vault/1';

async function headerFor(masterKey: Buffer, passphrase: string): Promise<string> {
  const derivation = newDerivation(passphrase);
  const box = encrypt(await deriveKey(passphrase, derivation), masterKey, MASTER_KEY_LABEL);
  return JSON.stringify({ format: 'trustdesk-vault', version: 1, derivation, masterKey: box.toString('base64url') });
}

/**
 * One file for each key, encrypted under a random master key, which the passphrase encrypts in turn.
 * Processes therefore never write the same file, and a new passphrase rewrites no key.
 */
export class Vault implements KeyStore {
  readonly #headerFile: string;
  #masterKey: Buffer | undefined;

  constructor(private readonly folder: string) {
    this.#headerFile = path.join(folder, 'vault.json');
  }

  get state(): 'absent' | 'locked' | 'unlocked' {
    if (this.#masterKey) return 'unlocked';
    return existsSync(this.#headerFile) ? 'locked' : 'absent';
  }

  /** If another process makes the vault first, this opens that one. */
  async create(passphrase: string): Promise<void> {
    const holdsKeys = existsSync(this.folder) && readdirSync(this.folder).some((name) => /^[\da-f]+\.json$/.test(name));
    if (holdsKeys && this.state === 'absent') throw this.#headerIsMissing();
    const masterKey = randomBytes(KEY_BYTES);
    if (await createFile(this.#headerFile, await headerFor(masterKey, passphrase))) this.#masterKey = masterKey;
    else await this.unlock(passphrase);
  }

  async unlock(passphrase: string): Promise<void> {
    this.#masterKey = await this.#openMasterKey(passphrase);
  }

  lock(): void {
    this.#masterKey?.fill(0);
    this.#masterKey = undefined;
  }

  async changePassphrase(current: string, next: string): Promise<void> {
    await replaceFile(this.#headerFile, await headerFor(await this.#openMasterKey(current), next));
  }

  async read(thumbprint: string): Promise<PrivateKey | undefined> {
    const file = keyFile(this.folder, thumbprint);
    const text = await readIfPresent(file);
    if (text === undefined) return undefined;
    const box = Buffer.from(parseRecord(Entry, text, file).box, 'base64url');
    const plaintext = decrypt(this.#unlockedKey(), box, thumbprint);
    if (!plaintext) throw new TrustdeskError('KEY_DAMAGED', `${file} is damaged, or belongs to another vault.`);
    return decodeKey(plaintext.toString(), file, thumbprint);
  }

  async write(key: PrivateKey): Promise<void> {
    const box = encrypt(this.#unlockedKey(), Buffer.from(encodeKey(key)), key.thumbprint).toString('base64url');
    await createFile(
      keyFile(this.folder, key.thumbprint),
      JSON.stringify({ format: 'trustdesk-vault-key', version: 1, box }),
    );
  }

  erase(thumbprint: string): Promise<void> {
    return rm(keyFile(this.folder, thumbprint), { force: true });
  }

  #unlockedKey(): Buffer {
    if (this.#masterKey) return this.#masterKey;
    throw this.state === 'absent' ? this.#headerIsMissing() : new TrustdeskError('KEYS_LOCKED', 'The vault is locked.');
  }

  #headerIsMissing(): TrustdeskError {
    return new TrustdeskError('KEY_DAMAGED', `${this.#headerFile} is missing, and the vault's keys need it.`);
  }

  async #openMasterKey(passphrase: string): Promise<Buffer> {
    const text = await readIfPresent(this.#headerFile);
    if (text === undefined) throw new TrustdeskError('VAULT_NEEDED', 'This workspace has no vault yet.');
    const header = parseRecord(Header, text, this.#headerFile);
    const box = Buffer.from(header.masterKey, 'base64url');
    const masterKey = decrypt(await deriveKey(passphrase, header.derivation), box, MASTER_KEY_LABEL);
    if (!masterKey) throw new TrustdeskError('PASSPHRASE_WRONG', 'That passphrase does not open the vault.');
    return masterKey;
  }
}
