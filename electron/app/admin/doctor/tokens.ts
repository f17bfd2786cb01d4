import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import type { Context } from '@app/workspace/context';
import { listIdentities } from '@app/workspace/stores/identities';
import type { IdentityKey } from '@shared/identity';
import { plural } from '@shared/text';
import { checked, pass, type HealthCheck, type Outcome } from './checked';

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
