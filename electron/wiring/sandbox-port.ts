import type { SandboxPort } from '@app/sandbox-port';
import { TrustdeskError } from '@shared/errors/index';
import { CURRENT_VERSIONS } from '@shared/network';

export function createSandboxPort(_home: string, _env: Readonly<Record<string, string | undefined>>): SandboxPort {
  const unavailable = () => Promise.reject(new TrustdeskError('INTERNAL', 'This build has no sandbox.'));
  return {
    describe: async () => ({ baseUrl: 'http://127.0.0.1:0', versions: CURRENT_VERSIONS }),
    ensureRunning: async () => undefined,
    genesis: unavailable,
    statusListPrefix: unavailable,
    publishStatusList: unavailable,
    configure: unavailable,
    status: unavailable,
    stop: unavailable,
  };
}
