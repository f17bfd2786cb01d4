import { collectDefaultMetrics, Registry } from 'prom-client';
import { gatewayDatabase, ping } from '@app/gateway/database';
import { productVersion } from '@app/workspace/installation';
import { messageOf } from '@shared/errors/index';
import type { Mount } from '../gateway';
import { withinTime } from '../http/deadline';

const CHECK_SECONDS = 3;

// These describe the process and cannot be stopped, so every gateway that it runs shares them.
let processMetrics: Registry | undefined;

export const mount: Mount = async (app, gateway) => {
  const database = await gatewayDatabase(gateway.context);
  // The name is the one that existing probes look for.
  const component = { name: 'vcverifier', version: productVersion() };
  gateway.healthChecks.set('database', () => ping(database));

  app.get('/health', async (_request, reply) => {
    const failures: Record<string, string> = {};
    await Promise.all(
      [...gateway.healthChecks].map(([name, check]) =>
        withinTime(check(), CHECK_SECONDS, () => new Error('no answer in time')).catch((error: unknown) => {
          gateway.log.warn(`The health check of ${name} failed: ${messageOf(error)}`);
          failures[name] = 'unavailable';
        }),
      ),
    );
    const timestamp = gateway.context.now().toISOString();
    reply.header('cache-control', 'no-store');
    if (Object.keys(failures).length === 0) return { status: 'OK', timestamp, component };
    return reply.code(503).send({ status: 'Unavailable', timestamp, component, failures });
  });

  if (!gateway.config.metrics.enabled) return;
  if (!processMetrics) collectDefaultMetrics({ register: (processMetrics = new Registry()) });
  const registries = [processMetrics, gateway.metrics];
  app.get('/metrics', async (_request, reply) => {
    const merged = Registry.merge(registries);
    return reply.type(merged.contentType).send(await merged.metrics());
  });
};
