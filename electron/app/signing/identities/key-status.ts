import path from 'node:path';
import { z } from 'zod';
import type { Context } from '@app/workspace/context';
import { parseRecord, readIfPresent, replaceFile } from '@keys/key-files';
import type { Keyring } from '@keys/keyring';
import { MAX_IDLE_MINUTES, type KeyStatus } from '@shared/api/identities';
import { orNothing } from '@shared/errors/index';
import { isOnSandbox, workspaceKeyring } from './workspace-keyring';

const DEFAULT_IDLE_MINUTES = 15;
const Settings = z.object({ idleMinutes: z.int().min(0).max(MAX_IDLE_MINUTES) });

const settingsFile = (keyring: Keyring): string => path.join(keyring.folder, 'settings.json');

async function idleMinutesOf(keyring: Keyring): Promise<number> {
  const text = await readIfPresent(settingsFile(keyring));
  // A damaged setting must neither shut its owner out nor turn the lock off.
  return orNothing(() => parseRecord(Settings, text ?? '', 'The setting').idleMinutes) ?? DEFAULT_IDLE_MINUTES;
}

export async function keyStatus(context: Context): Promise<KeyStatus> {
  const keyring = workspaceKeyring(context);
  const keychain = await keyring.keychain.probe();
  const vault = keyring.vault.state === 'locked' && keyring.vaultIsAtHand ? 'unlocked' : keyring.vault.state;
  const place = await keyring.placeForNewKeys({ mayBeUnprotected: await isOnSandbox(context) });
  return {
    keychain: keychain.state,
    keychainProblem: keychain.problem,
    vault,
    locked: keyring.lockedByUser || vault === 'locked',
    newKeysGoTo: place === 'vault' && vault === 'absent' && !keyring.vaultIsAtHand ? 'none' : place,
    idleMinutes: await idleMinutesOf(keyring),
  };
}

/** Not for a sandbox's keys, or where the user has turned the lock off. */
export const lockNeedsVault = async (context: Context): Promise<boolean> =>
  (await idleMinutesOf(workspaceKeyring(context))) > 0 && !(await isOnSandbox(context));

/** Not where a script gives the passphrase, which is in its environment anyway, or where no key is protected. */
export async function lockWhenIdle(context: Context): Promise<void> {
  const keyring = workspaceKeyring(context);
  const { TRUSTDESK_PASSPHRASE: passphrase, TRUSTDESK_PKCS11_PIN: pin } = context.env;
  const isOpen = keyring.vault.state === 'unlocked' || (await keyring.keychain.probe()).state === 'available';
  const minutes = (isOpen && !passphrase) || (keyring.tokens.isAnyOpen && !pin) ? await idleMinutesOf(keyring) : 0;
  keyring.lockAfter(minutes * 60_000, () => context.emit({ type: 'changed' }));
}

export async function setIdleMinutes(context: Context, idleMinutes: number): Promise<void> {
  const record = { format: 'trustdesk-key-settings', version: 1, idleMinutes };
  await replaceFile(settingsFile(workspaceKeyring(context)), JSON.stringify(record));
  await lockWhenIdle(context);
}
