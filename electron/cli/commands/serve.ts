import { useConfigFile } from '@app/gateway/config/load';
import { portNumber } from '../arguments';
import type { DefineCommand } from '../invocation';

export const define: DefineCommand = (command, cli) => {
  command
    .description('serve the gateway: credential issuer, login verifier, issuers list and status lists')
    .option('--as <name>', 'the identity to issue as')
    .option('--config <file>', 'a server.yaml (default: the file that CONFIG_FILE names)')
    .option('--port <number>', 'the port to listen on; 0 picks a free one (default: 8080)', portNumber)
    .action(async ({ as, config, port }: { as?: string; config?: string; port?: number }) => {
      const stopped = cli.untilStopped();
      const context = await cli.context();
      if (config !== undefined) await useConfigFile(context, config);
      const log = (lines: string): void => void process.stderr.write(lines);
      const { url } = await context.ports.gateway.start(context, { as, port, log });
      cli.out.result({ url }, url);
      await stopped;
      await context.ports.gateway.stop(context);
    });
};
