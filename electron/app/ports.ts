import type { NetworkProfile } from '@shared/network';
import type { Context } from './context';
import type { GatewayPort } from './gateway/port';
import type { SandboxPort } from './sandbox-port';

/** What use cases need from the rooms that they may not import. `wiring/` supplies it. */
export interface Ports {
  /** The library has none. */
  hasSandbox: boolean;
  sandbox: SandboxPort;
  gateway: GatewayPort;
  /** Asks the person at the terminal for a secret. Absent in the console, which has a dialog, and in scripts. */
  askSecret?(question: string): Promise<string>;
  /** A second context in this workspace, such as for the network that a snapshot names. The caller closes it. */
  openNetwork(network: NetworkProfile): Context;
}
