import { rm } from 'node:fs/promises';
import path from 'node:path';
import { entryPath } from '@app/workspace/installation';
import type { SandboxGenesis, SandboxPort, SandboxStatus } from '@app/workspace/sandbox-port';
import { SandboxHandle } from '@sandbox/process/handle';
import { baseUrlOf, InstanceFolder } from '@sandbox/process/instance';
import { statusListPrefixOf } from '@sandbox/process/protocol';
import { settle } from '@sandbox/process/settle';
import { TrustdeskError } from '@shared/errors/index';
import { generationOf } from '@shared/network';

type Env = Readonly<Record<string, string | undefined>>;

const folderIn = (home: string): InstanceFolder => new InstanceFolder(path.join(home, 'sandbox'));

export function openSandboxHandle(home: string, env: Env): SandboxHandle {
  return new SandboxHandle({ folder: folderIn(home), script: entryPath('sandbox-daemon'), env });
}

export function createSandboxPort(home: string, env: Env): SandboxPort {
  const folder = folderIn(home);
  const handle = openSandboxHandle(home, env);
  const call = handle.call.bind(handle);

  async function describe({ offline = false } = {}) {
    const instance = await folder.readOrCreate({ offline });
    const { versions, secondNode } = instance.settings;
    return { baseUrl: baseUrlOf(instance), versions, ...(secondNode && { secondNode }) };
  }

  async function status(): Promise<SandboxStatus> {
    const pid = await handle.ifRunning(async ({ lease }) => lease.pid);
    return { running: pid !== undefined, ...(await describe()), pid };
  }

  const stop = () => handle.stop();

  return {
    describe,
    status,
    stop,
    ensureRunning: () => handle.ensureRunning(),
    runInForeground: (signal) => handle.runInForeground(signal),
    statusListPrefix: async (did) => statusListPrefixOf((await describe()).baseUrl, did),
    publishStatusList: (did, path, token) => call('plant', [{ statusLists: [{ did, path, token }] }]),
    injectFaults: (plan) => call('faults', plan),
    nodes: () => call('nodes'),
    genesis: async () => ({ supportOffice: await call<SandboxGenesis['supportOffice']>('genesis') }),
    async configure({ issuers, signal, onProgress, ...choices }) {
      const changed = await settle(folder, choices);
      await handle.connect();
      if (changed) await call('reload');
      if (issuers) await call('generate', issuers, { signal, onProgress });
      return status();
    },
    async erase() {
      // A damaged instance cannot be asked anything; it exits by itself once its folder is gone.
      const users = await handle.ifRunning(async ({ lease }) => lease.others).catch(() => undefined);
      if (users) throw new TrustdeskError('SANDBOX_IN_USE', 'A Trustdesk window or command is using the sandbox.');
      if (users === 0) await stop();
      const versions = await describe({ offline: true }).then(
        ({ versions }) => versions,
        () => undefined,
      );
      await rm(folder.folder, { recursive: true, force: true, maxRetries: 5 });
      // Core is another network, and not an option: the next command must not land on the legacy APIs unasked.
      if (versions && generationOf(versions) === 'core') await settle(folder, { versions });
    },
  };
}
