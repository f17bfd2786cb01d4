import type { TrustdeskError } from '@shared/errors/index';
import { shallowRef } from 'vue';

export interface UnlockRequest {
  kind: 'unlock' | 'create' | 'pin';
  opened: Promise<boolean>;
  settle(isOpen: boolean): void;
}

export const unlockRequest = shallowRef<UnlockRequest>();

/** Asks for the vault's passphrase, a new vault or a token's PIN. Calls that meet the lock together share one dialog. */
export function askToOpenKeys(kind: UnlockRequest['kind']): Promise<boolean> {
  if (unlockRequest.value) return unlockRequest.value.opened;
  let resolve: (isOpen: boolean) => void;
  const opened = new Promise<boolean>((settle) => (resolve = settle));
  unlockRequest.value = {
    kind,
    opened,
    settle(isOpen) {
      unlockRequest.value = undefined;
      resolve(isOpen);
    },
  };
  return opened;
}

/** Asks for what a signature is waiting for, and says whether it was given. */
export async function removeLock({ code }: TrustdeskError): Promise<boolean> {
  if (code === 'KEYS_LOCKED') return askToOpenKeys('unlock');
  if (code === 'TOKEN_PIN_NEEDED') return askToOpenKeys('pin');
  return code === 'VAULT_NEEDED' && askToOpenKeys('create');
}
