import type { RunningGateway } from '@shared/api/gateway';
import type { Context } from '../context';

export interface GatewayOptions {
  /** The identity to issue as. */
  as?: string;
  port?: number;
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
