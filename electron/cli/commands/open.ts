import { ConsoleSession } from '@wiring/console-session';
import { portNumber } from '../arguments';
import { launchBrowser } from '../console/launch-browser';
import type { DefineCommand } from '../invocation';

export const define: DefineCommand = (command, cli) => {
  command
    .description('open the console in a browser, served on this computer only')
    .option('--port <number>', 'the port to listen on (default: a free one)', portNumber)
    .option('--no-launch', 'print the URL without starting a browser')
    .action(async ({ port = 0, launch }: { port?: number; launch: boolean }) => {
      const stopped = cli.untilStopped();
      const { serveConsole } = await import('../console/server'); // Fastify
      const session = await ConsoleSession.open({ network: cli.options.network });
      try {
        const { url, close } = await serveConsole(session, port);
        cli.out.result({ url }, url);
        cli.out.note('Whoever has this address can sign with your keys. Press Ctrl+C to stop.');
        if (launch) {
          await launchBrowser(url, await session.files(), () => cli.out.note('Open the address in your browser.'));
        }
        await stopped;
        await close();
      } finally {
        await session.close();
      }
    });
};
