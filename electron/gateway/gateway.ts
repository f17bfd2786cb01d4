import type { FastifyBaseLogger, FastifyInstance, onRequestAsyncHookHandler } from 'fastify';
import type { Registry } from 'prom-client';
import type { GatewayConfig } from '@app/gateway/config/load';
import type { Context } from '@app/workspace/context';
import type { Identity } from '@shared/identity';

/** What each part of the gateway is given. */
export interface Gateway {
  context: Context;
  config: GatewayConfig;
  /** From `serve --as`. */
  identity?: Identity;
  /** The public base URL, without a trailing slash. Known once the gateway listens, so read it in handlers. */
  readonly baseUrl: string;
  log: FastifyBaseLogger;
  metrics: Registry;
  /** Each must resolve for `/health` to answer 200. */
  healthChecks: Map<string, () => Promise<unknown>>;
  /** The `onRequest` hook of management routes. */
  requireAdmin: onRequestAsyncHookHandler;
  /** Route options that cap each address at `server.rateLimit` calls a minute. */
  limited: { config: { rateLimit: false | { max: number } } };
  /** Tells the operator, at start-up, of something that they should know or add. */
  notice(message: string): void;
  /** Repeats work until the gateway stops. Runs never overlap, and a failure is logged. */
  every(seconds: number, what: string, work: () => Promise<unknown>): void;
  /** Runs once the gateway listens and its base URL is known, before it says that it is ready. */
  onStart(work: () => Promise<unknown>): void;
  /** Runs after the last request has been answered, while the database is still open. */
  onStop(work: () => Promise<unknown>): void;
  /** Serves management routes without a token on a listener of their own. */
  openListener(listener: OpenListener): void;
}

export interface OpenListener {
  name: string;
  port: number;
  address?: string;
  /** The setting that holds the address, for the notice at start-up. */
  addressSetting: string;
  timeouts?: Pick<GatewayConfig['server'], 'readTimeout' | 'idleTimeout'>;
  routes(app: FastifyInstance): void;
}

/** Each `<part>/part.ts` exports one as `mount`. Its hooks and error handler stay within its own `app`. */
export type Mount = (app: FastifyInstance, gateway: Gateway) => void | Promise<void>;
