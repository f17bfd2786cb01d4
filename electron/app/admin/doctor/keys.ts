import { teamOf } from '@app/governance/approvals/change-team';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import type { Context, Surroundings } from '@app/workspace/context';
import { explainError } from '@app/workspace/explain-error';
import { listIdentities } from '@app/workspace/stores/identities';
import { copiedKeysText } from '@shared/approvals';
import { hasCode } from '@shared/errors/index';
import type { IdentityKey } from '@shared/identity';
import { plural } from '@shared/text';
import { checked, pass, type HealthCheck, type Outcome } from './checked';

export function checkKeychain(surroundings: Surroundings): Promise<HealthCheck> {
  return checked('keychain', 'Keychain', async () => {
    const { keychain, vault } = workspaceKeyring(surroundings);
    const { state, problem = 'The system keychain is turned off by TRUSTDESK_KEYCHAIN.' } = await keychain.probe();
    if (state === 'available') return pass('The system keychain answers.');
    if (vault.state !== 'absent') return pass(`${problem} New keys go to the passphrase vault.`);
    const remedy = 'Start and unlock a keychain, or choose a passphrase for the vault when the first key is made.';
    return { status: 'warning', message: problem, remedy };
  });
}

/** Keys in a locked vault are not opened: the doctor asks for no passphrase. */
export async function checkKeys(context: Context): Promise<Outcome> {
  const keyring = workspaceKeyring(context);
  const counts = { read: 0, locked: 0 };
  for (const { name, keys } of listIdentities(context)) {
    for (const key of keys.filter(({ state, storage }) => state !== 'retired' && storage !== 'token')) {
      const inLockedVault = key.storage === 'vault' && keyring.vault.state !== 'absent' && !keyring.vaultIsAtHand;
      try {
        if (!inLockedVault) await keyring.load(key);
        counts[inLockedVault ? 'locked' : 'read']++;
      } catch (thrown) {
        const { message, remedy } = explainError(thrown);
        if (hasCode(thrown, 'KEYS_LOCKED', 'VAULT_NEEDED')) counts.locked++;
        else return { status: 'fail', message: `A key of ${name} cannot be had. ${message}`, remedy };
      }
    }
  }
  const [copied] = listIdentities(context).flatMap((identity) => copiedKeysText(teamOf(context, identity)) ?? []);
  if (copied) return { status: 'warning', message: copied, remedy: 'Replace them with `trustdesk handover replace`.' };
  return pass(`${plural(counts.read, 'key')} read${counts.locked ? `; ${counts.locked} locked, and not tried` : ''}.`);
}

type OnToken = IdentityKey & { token: string };

/** The doctor asks for no PIN, and never spends a token's last try. */
async function checkToken(context: Context, keys: [OnToken, ...OnToken[]]): Promise<Outcome> {
  const keyring = workspaceKeyring(context);
  const { label, pin, isPinAtHand } = await keyring.tokens.look(keys[0].token);
  if (pin === 'last-try') {
    const message = `One more wrong PIN locks the token "${label}".`;
    return { status: 'warning', message, remedy: 'Make sure of the PIN before you sign again.' };
  }
  if (pin !== 'locked' && (!isPinAtHand || keyring.lockedByUser))
    return pass(`"${label}" is plugged in. Without its PIN, ${plural(keys.length, 'key was', 'keys were')} not tried.`);
  for (const key of keys) await (await keyring.unlockedTokens().load(key.token, key.publicJwk)).prove(key.role);
  return pass(`"${label}" is plugged in and takes its PIN, and ${plural(keys.length, 'key works', 'keys work')}.`);
}

export async function checkTokens(context: Context): Promise<HealthCheck[]> {
  const byToken = new Map<string, [OnToken, ...OnToken[]]>();
  for (const { token, ...key } of listIdentities(context).flatMap(({ keys }) => keys)) {
    if (!token || key.state === 'retired') continue;
    const name = JSON.stringify(workspaceKeyring(context).tokens.parse(token).token);
    byToken.set(name, [{ ...key, token }, ...(byToken.get(name) ?? [])]);
  }
  const checks: HealthCheck[] = [];
  for (const keys of byToken.values()) checks.push(await checked('keychain', 'Token', () => checkToken(context, keys)));
  return checks;
}
