import type { Command } from 'commander';
import type { ProxyTest } from '@shared/api/proxies';
import { repeatable } from '../arguments';
import { subcommand, type DefineCommand } from '../invocation';
import { table } from '../output';
import { earlierJob, releaseOwnJobs, runReview, signAndReport } from '../review';

interface ProxyOptions {
  as: string;
  prefix?: string;
  testSuffix?: string;
  header?: string[];
}

const inputOf = ({ header, ...options }: ProxyOptions) => ({ ...options, headers: header?.filter(Boolean) });

function testLines({ url, steps, remedy }: ProxyTest): string[] {
  const rows = steps.map(({ title, passed, message }) => [passed ? '  pass' : '  FAIL', title, message]);
  return [url, ...table(rows), ...(remedy ? [remedy] : [])];
}

export const define: DefineCommand = (command, cli) => {
  command.description("register where verifiers get an issuer's status lists");
  const asIssuer = (usage: string, description: string): Command =>
    subcommand(command, usage, description).requiredOption('--as <name>', 'the issuer');
  const withSettings = (usage: string, description: string): Command =>
    asIssuer(usage, description)
      .option('--prefix <url>', 'the address that hosts the lists (on the sandbox, by default the sandbox itself)')
      .option('--test-suffix <path>', 'the path of a list under it (default: one of this workspace)')
      .option('--header <line>', 'Authorization or Cache-Control, as "Name: value"; anyone can read it', repeatable);

  asIssuer('list', 'list its proxies, each with its last test').action(async ({ as }: ProxyOptions) => {
    const { items, offline } = await cli.call('proxies.list', { as });
    for (const proxy of items) {
      const { lastTest } = proxy;
      const tested = lastTest ? `${lastTest.passed ? 'passed' : 'FAILED'} ${lastTest.at}` : 'not tested';
      cli.out.result(proxy, `${proxy.proxyId}  ${proxy.prefix}  ${tested}`);
    }
    if (items.length === 0 && !offline) cli.out.text(`${as} has no proxy.`);
    if (offline) cli.noteUnavailable();
  });

  withSettings('test [proxy-id]', 'test an address, or a registered proxy; nothing is signed').action(
    async (proxyId: string | undefined, options: ProxyOptions) => {
      const test = await cli.call('proxies.test', { ...inputOf(options), proxyId });
      cli.out.result(test, testLines(test));
      if (!test.passed) cli.record('refused');
    },
  );

  withSettings('add', 'make a status list if there is none for the address, test the address, and register it').action(
    async (options: ProxyOptions) => {
      const { as, prefix, testSuffix } = options;
      let job = await earlierJob(cli);
      if (!job && testSuffix === undefined) {
        const listing = await cli.call('credentials.createList', { as, prefix, ifNone: true });
        if (listing) job = await runReview(cli, listing);
      }
      // A list alone is one step. On the sandbox, more follow that register its proxy too.
      if (!job || job.stepCount === 1) {
        await releaseOwnJobs(cli);
        job = await runReview(cli, await cli.call('proxies.add', inputOf(options)));
      }
      cli.out.result(job, `The proxy of ${as} is registered.`);
    },
  );

  withSettings('update <proxy-id>', 'change the address or the headers; --header "" removes them').action(
    (proxyId: string, options: ProxyOptions) =>
      signAndReport(cli, () => cli.call('proxies.update', { ...inputOf(options), proxyId })),
  );

  asIssuer('remove <proxy-id>', 'remove a proxy; credentials that name it stop verifying').action(
    (proxyId: string, { as }: ProxyOptions) => signAndReport(cli, () => cli.call('proxies.remove', { as, proxyId })),
  );
};
