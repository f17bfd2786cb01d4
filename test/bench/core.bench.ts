import { expect, it } from 'vitest';
import { CORE_VERSIONS, CURRENT_VERSIONS, type ApiVersions } from '@shared/network';
import { AUDIENCE, diplomaIssuer } from '../support/presentations';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { measureCommand, median, report, sized } from './harness';

const ISSUERS = sized(250);
const REQUESTS_PER_SECOND = 20;
const PRESENTATIONS = sized(10_000);
const ROUNDS = 5;

it('syncs under a rate limit', async () => {
  const sandbox = await startSandbox(undefined, { versions: CORE_VERSIONS, issuers: ISSUERS });
  await sandbox.faults({ requestsPerSecond: REQUESTS_PER_SECOND, latencyMs: 20 });
  let run!: Awaited<ReturnType<typeof measureCommand>>;
  const asked = await sandbox.countRequests(
    async () => (run = await measureCommand(new Workspace(), ['sync', '--network', sandbox.baseUrl, '--json'])),
  );
  const [{ counts, gaps, evidence }] = run.records();
  expect([run.status, counts.issuers, gaps, evidence.gaps]).toEqual([0, ISSUERS + 1, [], []]);
  const requests = Object.values(asked).reduce((sum, count) => sum + count);
  const refused = await sandbox.refusedRequests();

  report(`first sync of ${ISSUERS} issuers on Core, ${REQUESTS_PER_SECOND} requests a second`, run.seconds, ' s');
  report('  requests', requests);
  report('  against what the limit allows', run.seconds / ((requests - refused) / REQUESTS_PER_SECOND), '×', {
    atMost: 1.3,
  });
  report('  refused', (100 * refused) / requests, '%', { atMost: 2 });
});

async function batchOn(versions: ApiVersions) {
  const sandbox = await startSandbox(undefined, { versions });
  const file = await (await diplomaIssuer(sandbox)).writeFile(sandbox.workspace.path('batch.txt'), PRESENTATIONS);
  return async () => {
    const args = ['verify', file, '--audience', AUDIENCE, '--network', sandbox.baseUrl, '--json'];
    const { status, seconds } = await measureCommand(new Workspace(), args);
    expect(status).toBe(0);
    return seconds;
  };
}

it('verifies a batch as fast as on the legacy API', async () => {
  const [onCore, onLegacy] = [await batchOn(CORE_VERSIONS), await batchOn(CURRENT_VERSIONS)];
  const rounds: { core: number; legacy: number }[] = [];
  while (rounds.length < ROUNDS) rounds.push({ core: await onCore(), legacy: await onLegacy() });
  report(
    `verify on Core, ${PRESENTATIONS} presentations`,
    PRESENTATIONS / median(rounds.map(({ core }) => core)),
    ' a second',
  );
  report('  time against the legacy API', median(rounds.map(({ core, legacy }) => core / legacy)), '×', {
    atMost: 1.2,
  });
});
