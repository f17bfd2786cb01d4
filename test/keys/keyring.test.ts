import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { inspect } from 'node:util';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { keyFile } from '@keys/key-store';
import { Keyring } from '@keys/keyring';
import { PrivateKey } from '@keys/private-key';
import { revealSecret } from '@keys/secrets';
import { Workspace } from '../support/workspace';

const PASSPHRASE = 'café au lait, s’il vous plaît';
const REAL = { mayBeUnprotected: false };

function keyringIn(folder = new Workspace().home, passphrase?: string) {
  return new Keyring({ folder, useKeychain: false, passphrase });
}

async function vaultWithKey() {
  const keyring = keyringIn(undefined, PASSPHRASE);
  const key = PrivateKey.generate('ES256K');
  return { keyring, key, stored: { thumbprint: key.thumbprint, storage: await keyring.store(key, REAL) } };
}

afterEach(() => vi.useRealTimers());

describe('the vault', () => {
  it('holds no key in the clear, and opens only with its passphrase, however the accents were typed', async () => {
    const { keyring, key, stored } = await vaultWithKey();
    const folder = path.join(keyring.folder, 'vault');
    for (const name of readdirSync(folder)) {
      expect(readFileSync(path.join(folder, name), 'utf8')).not.toContain(revealSecret(key).d);
      expect(statSync(path.join(folder, name)).mode & 0o077).toBe(0);
    }
    await expect(keyringIn(keyring.folder).load(stored)).rejects.toMatchObject({ code: 'KEYS_LOCKED' });
    await expect(keyringIn(keyring.folder, 'another one').load(stored)).rejects.toMatchObject({
      code: 'PASSPHRASE_WRONG',
    });
    expect(revealSecret(await keyringIn(keyring.folder, PASSPHRASE.normalize('NFD')).export(stored))).toEqual(
      revealSecret(key),
    );
  });

  it('keeps its keys through a change of passphrase, and notices a key file that was swapped', async () => {
    const { keyring, stored } = await vaultWithKey();
    const other = PrivateKey.generate('ES256');
    await keyring.store(other, REAL);
    await keyring.vault.changePassphrase(PASSPHRASE, 'a new passphrase');
    const reopened = keyringIn(keyring.folder, 'a new passphrase');
    expect((await reopened.load(stored)).thumbprint).toBe(stored.thumbprint);

    const fileOf = (thumbprint: string) => keyFile(path.join(keyring.folder, 'vault'), thumbprint);
    writeFileSync(fileOf(other.thumbprint), readFileSync(fileOf(stored.thumbprint)));
    await expect(reopened.load({ thumbprint: other.thumbprint, storage: 'vault' })).rejects.toMatchObject({
      code: 'KEY_DAMAGED',
    });
  });

  it('is one vault when two processes make it at once', async () => {
    const { home } = new Workspace();
    const keys = [PrivateKey.generate('ES256'), PrivateKey.generate('EdDSA')];
    await Promise.all(keys.map((key) => keyringIn(home, PASSPHRASE).store(key, REAL)));
    const later = keyringIn(home, PASSPHRASE);
    for (const { thumbprint } of keys)
      expect((await later.load({ thumbprint, storage: 'vault' })).thumbprint).toBe(thumbprint);
  });

  it('is demanded for any key but the sandbox’s, and refuses a short passphrase', async () => {
    const key = PrivateKey.generate('ES256');
    await expect(keyringIn().store(key, REAL)).rejects.toMatchObject({ code: 'VAULT_NEEDED' });
    await expect(keyringIn(undefined, 'short').store(key, REAL)).rejects.toMatchObject({ code: 'PASSPHRASE_UNUSABLE' });
    expect(await keyringIn().store(key, { mayBeUnprotected: true })).toBe('unprotected');
  });
});

it('locks when idle, counting the time that the computer slept', async () => {
  const { keyring, stored } = await vaultWithKey();
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'Date'] });
  const onLocked = vi.fn();
  keyring.lockAfter(60_000, onLocked);
  vi.advanceTimersByTime(50_000);
  await keyring.load(stored);
  vi.advanceTimersByTime(50_000);
  expect(onLocked).not.toHaveBeenCalled();
  vi.advanceTimersByTime(15_000);
  expect([onLocked.mock.calls.length, keyring.vault.state]).toEqual([1, 'locked']);

  await keyring.unlock(PASSPHRASE);
  keyring.lockAfter(60_000, onLocked);
  vi.setSystemTime(Date.now() + 3_600_000);
  await expect(keyring.load(stored)).rejects.toMatchObject({ code: 'KEYS_LOCKED' });
});

it('shows no secret when a key is printed, serialised or cloned', () => {
  const key = PrivateKey.generate('ES256');
  const shown = [
    inspect(key, { showHidden: true, depth: null }),
    JSON.stringify(key),
    JSON.stringify(structuredClone(key)),
  ];
  expect(shown.join()).not.toContain(revealSecret(key).d);
  expect(Object.keys(structuredClone(key))).toEqual(['exportable', 'algorithm', 'publicJwk', 'thumbprint']);
});
