import type { RunningGateway } from '@shared/api/gateway';
import type { NetworkProfile } from '@shared/network';
import type { Context } from './context';
import type { Hooks } from './hooks';
import type { SandboxPort } from './sandbox-port';

/** What use cases need from the rooms that they may not import. `wiring/` supplies it. */
export interface Ports {
  /** The library has none. */
  hasSandbox: boolean;
  sandbox: SandboxPort;
  gateway: GatewayPort;
  hooks: Hooks;
  /** Asks the person at the terminal for a secret. Absent in the console, which has a dialog, and in scripts. */
  askSecret?(question: string): Promise<string>;
  /** A second context in this workspace, such as for the network that a snapshot names. The caller closes it. */
  openNetwork(network: NetworkProfile): Context;
}

export interface GatewayOptions {
  /** The identity to issue as. */
  as?: string;
  port?: number;
  /** Without a port, it returns to the one that it last had. Otherwise it does so only for open offers and requests. */
  keepsPort?: boolean;
  /** Takes whole lines of the log. Without it, nothing is logged. */
  log?(lines: string): void;
}

/** Runs the gateway in this process. It stops when its context closes. */
export interface GatewayPort {
  start(context: Context, options: GatewayOptions): Promise<RunningGateway>;
  running(context: Context): Promise<RunningGateway | undefined>;
  /** Lets the requests in flight finish first. */
  stop(context: Context): Promise<void>;
}
