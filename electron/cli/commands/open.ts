import { portNumber } from '../arguments';
import type { DefineCommand } from '../invocation';

export const define: DefineCommand = (command, cli) => {
  command
    .description('open the console in a browser, served on this computer only')
    .option('--port <number>', 'the port to listen on (default: a free one)', portNumber)
    .option('--no-launch', 'print the URL without starting a browser')
    .action(async ({ port = 0, launch }: { port?: number; launch: boolean }) => {
      const stopped = cli.untilStopped();
      const { ConsoleSession } = await import('@wiring/console-session');
      const { serveConsole } = await import('../console/server');
      const session = await ConsoleSession.open({ network: cli.options.network });
      try {
        const { url, close } = await serveConsole(session, port);
        cli.out.result({ url }, url);
        cli.out.note('Whoever has this address can sign with your keys. Press Ctrl+C to stop.');
        if (launch) {
          const { launchBrowser } = await import('../console/launch-browser');
          await launchBrowser(url, await session.files(), () => cli.out.note('Open the address in your browser.'));
        }
        await stopped;
        await close();
      } finally {
        await session.close();
      }
    });
};
