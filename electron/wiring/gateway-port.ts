import type { Context } from '@app/workspace/context';
import type { GatewayOptions, GatewayPort } from '@app/workspace/ports';
import type { StartedGateway } from '@gateway/start';

export function createGatewayPort(): GatewayPort {
  const gateways = new WeakMap<Context, Promise<StartedGateway>>();
  const current = (context: Context) => gateways.get(context)?.catch(() => undefined);

  async function launch(context: Context, options: GatewayOptions): Promise<StartedGateway> {
    try {
      const gateway = await (await import('@gateway/start')).startGateway(context, options); // Fastify
      // Registered last, so that it stops before its database closes.
      context.onClose(() => port.stop(context));
      return gateway;
    } catch (error) {
      gateways.delete(context);
      throw error;
    }
  }

  const port: GatewayPort = {
    async start(context, options) {
      const gateway = gateways.get(context) ?? launch(context, options);
      gateways.set(context, gateway);
      return (await gateway).description;
    },
    running: async (context) => (await current(context))?.description,
    async stop(context) {
      const gateway = await current(context);
      gateways.delete(context);
      await gateway?.stop();
    },
  };
  return port;
}
