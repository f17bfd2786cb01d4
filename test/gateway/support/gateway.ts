import { randomUUID } from 'node:crypto';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';
import type { Workspace } from '../../support/workspace';
import { ADMIN_TOKEN, clientOf, writeConfig, type Fields } from './client';

export * from './client';

/** A gateway in this process, on a database of its own, with a clock that a test can move. */
export async function startGateway(workspace: Workspace, config: object = {}, env: Fields = {}) {
  let shiftMs = 0;
  let log = '';
  const context = await contextOf(workspace, {
    now: () => new Date(Date.now() + shiftMs),
    env: {
      ...workspace.env,
      CONFIG_FILE: writeConfig(workspace, config),
      TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN,
      TRUSTDESK_DATABASE_URL: `sqlite:${workspace.path(`${randomUUID()}.db`)}`,
      ...env,
    },
  });
  const { url, notices } = await context.ports.gateway.start(context, { port: 0, log: (lines) => (log += lines) });
  return {
    ...clientOf(url),
    context,
    notices,
    log: () => log,
    /** Sets the gateway's clock this far ahead of the real one. */
    setClock: (seconds: number) => void (shiftMs = seconds * 1000),
    /** The newest, leaving out those that were made with the clock ahead. */
    lastLogin: async () =>
      (await call(context, 'gateway.logins', {})).items.find(({ at }) => Date.parse(at) <= Date.now())!,
    stop: () => context.close(),
  };
}

export type TestGateway = Awaited<ReturnType<typeof startGateway>>;
