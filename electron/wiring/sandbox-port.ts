import type { SandboxPort } from '@app/sandbox-port';
import { CURRENT_VERSIONS } from '@shared/network';

export function createSandboxPort(_home: string, _env: Readonly<Record<string, string | undefined>>): SandboxPort {
  return {
    describe: async () => ({ baseUrl: 'http://127.0.0.1:0', versions: CURRENT_VERSIONS }),
    ensureRunning: async () => undefined,
  };
}
