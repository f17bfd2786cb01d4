import { Agent, get } from 'node:http';
import { expect, it } from 'vitest';
import { DEFAULT_CONCURRENCY } from '@app/mirror/sync/sync-mirror';
import { auditorOf, NO_LOGS } from '../support/registry';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { measureCommand, report, seconds, sized } from './harness';

const LATENCY_MS = 20;
const ISSUERS = sized(10_000);
/** The bare server's rate is steady, so every fifth request tells it. */
const SAMPLE_EVERY = 5;

/** Makes the same requests with nothing else to do: the most that this server, on these cores, allows. */
async function replay(baseUrl: string, requests: string[]) {
  const agent = new Agent({ keepAlive: true });
  const queue = requests.values();
  const ask = (path: string) =>
    new Promise((resolve, reject) =>
      get(baseUrl + path, { agent }, (reply) => reply.resume().on('end', resolve)).on('error', reject),
    );
  await Promise.all(
    Array.from({ length: DEFAULT_CONCURRENCY }, async () => {
      for (const request of queue) if (request.startsWith('GET ')) await ask(request.slice(4));
    }),
  );
  agent.destroy();
}

it('sync', async () => {
  const sandbox = await startSandbox(undefined, { issuers: ISSUERS });
  await sandbox.faults({ latencyMs: LATENCY_MS });
  const workspace = new Workspace();
  const args = ['sync', '--network', sandbox.baseUrl, '--json'];

  let first!: Awaited<ReturnType<typeof measureCommand>>;
  const asked = await sandbox.countRequests(async () => (first = await measureCommand(workspace, args)));
  const [{ requests, counts, gaps }] = first.records();
  expect([first.status, counts.issuers, gaps]).toEqual([0, ISSUERS + 1, []]);
  const ideal = (requests * LATENCY_MS) / 1000 / DEFAULT_CONCURRENCY;
  const sample = Object.keys(asked).filter((_, index) => index % SAMPLE_EVERY === 0);
  const bare = ((await seconds(() => replay(sandbox.baseUrl, sample))) / sample.length) * requests;

  report(`sync of ${ISSUERS} issuers, ${LATENCY_MS} ms of latency`, first.seconds, ' s');
  report('  requests', requests);
  report('  peak memory', first.peakMegabytes, ' MB');
  report('  against requests × latency ÷ concurrency', first.seconds / ideal, '×');
  report("  against that, or the bare server's rate if lower", first.seconds / Math.max(ideal, bare), '×', {
    atMost: 1.3,
  });
});

const isStatusList = (request: string) => /\/proxies\/0x\w+\/./.test(request);

it.each([200, sized(100_000)])('later syncs of %i issuers', async (issuers) => {
  const sandbox = await startSandbox(undefined, { issuers });
  const { tao } = await sandbox.chain();
  const auditor = await auditorOf(sandbox);
  await auditor.sync();
  const requests = async () =>
    Object.entries(await sandbox.countRequests(auditor.sync)).reduce(
      (sum, [request, count]) => sum + (isStatusList(request) ? 0 : count),
      0,
    );
  const after = async (changes: number) => {
    for (let made = 0; made < changes; made++) await sandbox.accredit(tao);
    return requests();
  };
  report(`requests of a sync of ${issuers} issuers with no change`, await after(0), '', { atMost: 15 });
  for (const changes of [1, 10, 40]) {
    report(`  after ${changes} new issuers`, await after(changes), '', { atMost: 15 + 6 * changes });
  }
});

it('a dated first sync', async () => {
  const sandbox = await startSandbox(undefined, { issuers: ISSUERS });
  const timed = async (requests: (typeof NO_LOGS)[]) => {
    await sandbox.faults({ latencyMs: LATENCY_MS, requests });
    const run = await measureCommand(new Workspace(), ['sync', '--network', sandbox.baseUrl, '--json']);
    expect(run.records()[0].ledger.state).toBe(requests.length > 0 ? 'not-served' : 'followed');
    return run.seconds;
  };
  const [first, second, third, fourth] = [
    await timed([NO_LOGS]),
    await timed([]),
    await timed([]),
    await timed([NO_LOGS]),
  ];
  report(`a dated first sync of ${ISSUERS} issuers against an undated one`, (second + third) / (first + fourth), '×', {
    atMost: 1.5,
  });
});
