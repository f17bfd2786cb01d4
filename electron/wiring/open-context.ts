import os from 'node:os';
import path from 'node:path';
import { createContext, type Context, type Surroundings } from '@app/workspace/context';
import { resolveNetwork } from '@app/workspace/networks/resolve-network';
import type { Ports } from '@app/workspace/ports';
import { createGatewayPort } from './gateway-port';
import { hooks } from './hooks';
import { createSandboxPort } from './sandbox-port';

export interface OpenOptions extends Partial<Pick<Surroundings, 'env' | 'now' | 'emit'>>, Pick<Ports, 'askSecret'> {
  /** A profile's name or a base URL. */
  network?: string;
  /** Open no socket, not even to learn which API versions a base URL serves. */
  offline?: boolean;
}

export function homeFolder(env: Surroundings['env']): string {
  if (env.TRUSTDESK_HOME) return path.resolve(env.TRUSTDESK_HOME);
  if (process.platform === 'darwin') return path.join(os.homedir(), 'Library', 'Application Support', 'Trustdesk');
  if (process.platform === 'win32') return path.join(env.LOCALAPPDATA ?? os.homedir(), 'Trustdesk');
  return path.join(env.XDG_DATA_HOME || path.join(os.homedir(), '.local', 'share'), 'trustdesk');
}

export function createSurroundings(options: OpenOptions = {}): Surroundings {
  const env = options.env ?? process.env;
  const home = homeFolder(env);
  const surroundings: Surroundings = {
    home,
    env,
    now: options.now ?? (() => new Date()),
    emit: options.emit ?? (() => undefined),
    ports: {
      hasSandbox: true,
      sandbox: createSandboxPort(home, env),
      gateway: createGatewayPort(),
      hooks,
      askSecret: options.askSecret,
      openNetwork: (network) => createContext(surroundings, network),
    },
  };
  return surroundings;
}

export async function openContext(options: OpenOptions = {}): Promise<Context> {
  const surroundings = createSurroundings(options);
  const network = await resolveNetwork(surroundings, options.network, { offline: options.offline ?? false });
  return createContext(surroundings, network);
}
