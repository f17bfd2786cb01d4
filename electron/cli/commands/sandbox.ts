import { Option } from 'commander';
import { addDemoChain } from '@app/admin/demo/demo';
import { resetSandbox } from '@app/admin/demo/reset';
import { readUserText } from '@app/workspace/files/user-files';
import type { SandboxOptions, SandboxStatus } from '@app/workspace/sandbox-port';
import { TrustdeskError } from '@shared/errors/index';
import { apiTitles, GENERATIONS, SECOND_NODES, SERVICES, type ApiVersions } from '@shared/network';
import { isObject, parseJson } from '@trust/json';
import { createSurroundings } from '@wiring/open-context';
import { portNumber, wholeNumber } from '../arguments';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';

const MAX_ISSUERS = 1_000_000;
const MAX_LATENCY_MS = 60_000;
const MAX_RATE_LIMIT = 100_000;
const CORE_RATE_LIMIT = '20';
const MAX_PLAN_BYTES = 64 * 1024;

interface StartOptions
  extends
    Pick<SandboxOptions, 'port' | 'issuers' | 'issuerReplies' | 'quirks2023' | 'secondNode'>,
    Partial<Pick<ApiVersions, 'timestamp' | 'trackAndTrace'>> {
  generation?: keyof typeof GENERATIONS;
  latency?: number;
  rateLimit?: number;
  faults?: string;
  detach?: boolean;
}

async function readFaultPlan({ faults, latency, rateLimit }: StartOptions): Promise<object | undefined> {
  const given = {
    ...(latency !== undefined && { latencyMs: latency }),
    ...(rateLimit !== undefined && { requestsPerSecond: rateLimit }),
  };
  if (faults === undefined) return Object.keys(given).length > 0 ? given : undefined;
  const plan = parseJson(await readUserText(faults, MAX_PLAN_BYTES));
  if (isObject(plan)) return { ...plan, ...given };
  throw new TrustdeskError('INVALID_INPUT', `${faults} does not hold a JSON object.`, {
    remedy: 'Write the faults as in {"latencyMs": 20, "requests": [{"answer": 429, "every": 10}]}.',
  });
}

async function start(cli: Invocation, options: StartOptions): Promise<void> {
  const { port, issuers, issuerReplies, quirks2023, secondNode, generation, timestamp, trackAndTrace, detach } =
    options;
  const surroundings = createSurroundings();
  const { sandbox } = surroundings.ports;
  const { signal, progress } = cli.task;
  const plan = await readFaultPlan(options);
  const requested = {
    ...(generation && GENERATIONS[generation]),
    ...(timestamp && { timestamp }),
    ...(trackAndTrace && { trackAndTrace }),
  };
  await sandbox.configure({ port, issuerReplies, quirks2023, secondNode, versions: requested });
  await addDemoChain(surroundings, cli.task);
  const { baseUrl, versions, pid } = await sandbox.configure({
    issuers,
    signal,
    onProgress: (done, total) => progress({ message: 'Generating issuers', done, total }),
  });
  if (plan) await sandbox.injectFaults(plan);
  const [, secondNodeUrl] = await sandbox.nodes();
  cli.out.result({ url: baseUrl, versions, pid, secondNodeUrl }, baseUrl);
  if (secondNodeUrl) cli.out.note(`Its second node is at ${secondNodeUrl}.`);
  if (detach) return;
  cli.out.note('Another workspace joins this sandbox with --network and its address. Press Ctrl+C to stop.');
  await sandbox.runInForeground(signal);
  const { running } = await sandbox.status();
  // Those who keep it running did not ask for these faults.
  if (running && plan) await sandbox.injectFaults({});
  cli.out.note(running ? 'The sandbox keeps running for as long as others use it.' : 'The sandbox has stopped.');
}

/** Track and Trace takes its access tokens from Authorisation v4. */
const servedBy = (versions: ApiVersions): string[] =>
  apiTitles(versions, versions.authorisation === 'v3' ? 'trackAndTrace' : undefined);

function report(cli: Invocation, { baseUrl, ...status }: SandboxStatus): void {
  cli.out.result({ url: baseUrl, ...status }, [
    status.running ? `Running at ${baseUrl} as process ${status.pid}.` : `Not running. Its address is ${baseUrl}.`,
    ...servedBy(status.versions).map((title) => `  ${title}`),
    ...(status.secondNode ? [`It has a second node, which ${status.secondNode}.`] : []),
  ]);
}

export const define: DefineCommand = (command, cli) => {
  command.description("run this workspace's local EBSI network, and print its base URL when it is ready");
  command.hook('preAction', () => {
    if ((cli.options.network ?? 'sandbox') === 'sandbox') return;
    throw new TrustdeskError('INVALID_INPUT', "This command acts on the workspace's own sandbox only.", {
      remedy: 'Leave --network out.',
    });
  });

  const choice = (flags: string, text: string, values: string[]) => new Option(flags, text).choices(values);
  command
    .option('--port <number>', 'the port of a sandbox that has never run (default: a free one)', portNumber)
    .option('--issuers <count>', 'grow the registry to this many generated issuers', wholeNumber(0, MAX_ISSUERS))
    .addOption(choice('--generation <name>', 'the APIs of a sandbox that has never run', Object.keys(GENERATIONS)))
    .addOption(choice('--timestamp <version>', 'the Timestamp API to serve', SERVICES.timestamp.versions))
    .addOption(
      choice('--track-and-trace <version>', 'the Track and Trace API to serve', SERVICES.trackAndTrace.versions),
    )
    .addOption(choice('--issuer-replies <shape>', 'how Trusted Issuers Registry v5 answers', ['current', 'earlier']))
    .option('--quirks2023', "also accept what EBSI's CLI of 2023 sends")
    .option('--no-quirks2023', 'follow the newest rules only')
    .option('--latency <ms>', 'delay every answer', wholeNumber(0, MAX_LATENCY_MS))
    .addOption(
      new Option('--rate-limit [count]', 'refuse requests beyond this many a second')
        .preset(CORE_RATE_LIMIT)
        .argParser(wholeNumber(1, MAX_RATE_LIMIT)),
    )
    .addOption(
      choice('--second-node <behaviour>', 'on Core, have a second node confirm revocation state', [
        ...SECOND_NODES,
        'none',
      ]),
    )
    .option('--faults <file>', 'misbehave as this JSON file says')
    .option('--detach', 'return when it is ready; it then exits after ten idle minutes')
    .action((options: StartOptions) => start(cli, options));

  subcommand(command, 'status', 'say whether it runs, where, and which APIs it serves').action(async () =>
    report(cli, await createSurroundings().ports.sandbox.status()),
  );

  subcommand(command, 'stop', 'stop it and keep its ledger; the next command that needs it starts it again').action(
    async () => {
      await createSurroundings().ports.sandbox.stop();
      cli.out.result({ running: false }, 'The sandbox is stopped.');
    },
  );

  subcommand(command, 'reset', "delete its ledger, and this workspace's identities, jobs and mirror on it").action(
    async () => {
      const warning =
        "This deletes the sandbox's ledger, and the identities, keys, jobs, journal and mirror that belong to it.";
      await cli.confirm(
        [warning, 'Credentials issued on it stop verifying. Imported keys and other networks are not touched.'],
        'Reset?',
      );
      const { keysDeleted } = await resetSandbox(createSurroundings());
      cli.out.result({ reset: true, keysDeleted }, 'The sandbox is reset. The next command begins a new one.');
    },
  );
};
