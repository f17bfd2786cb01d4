import path from 'node:path';
import type { Context, Surroundings } from '@app/workspace/context';
import { askConfigured } from '@app/workspace/operator-http';
import { Keyring } from '@keys/keyring';
import { isLoopback } from '@shared/network';

export { askNewPassphrase } from '@keys/keyring';

export const KEYS_FOLDER = 'keys';

const SANDBOX_PROBE_TIMEOUT_MS = 3000;

// By environment rather than by context, so that selecting another network neither locks nor unlocks anything.
const keyrings = new WeakMap<Surroundings['env'], Keyring>();

export function workspaceKeyring({ home, env, ports }: Surroundings): Keyring {
  let keyring = keyrings.get(env);
  if (keyring?.folder !== path.join(home, KEYS_FOLDER)) {
    keyring = new Keyring({
      folder: path.join(home, KEYS_FOLDER),
      useKeychain: !/^(off|0|false|no)$/i.test(env.TRUSTDESK_KEYCHAIN ?? ''),
      passphrase: env.TRUSTDESK_PASSPHRASE,
      pin: env.TRUSTDESK_PKCS11_PIN,
      defaultModule: env.TRUSTDESK_PKCS11_MODULE,
      askSecret: ports.askSecret,
    });
    keyrings.set(env, keyring);
  }
  return keyring;
}

/** Our own sandbox, or another workspace's. Loopback alone proves nothing: it may be a tunnel to a real network. */
export async function isOnSandbox(context: Context): Promise<boolean> {
  const { network } = context;
  if (network.kind === 'sandbox') return true;
  if (network.kind === 'production' || !isLoopback(network.baseUrl)) return false;
  return askConfigured(context, { url: `${network.baseUrl}/_sandbox` }, SANDBOX_PROBE_TIMEOUT_MS).then(
    ({ headers }) => 'x-sandbox-instance' in headers,
    () => false,
  );
}
