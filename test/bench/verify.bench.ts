import { createReadStream, rmSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, it } from 'vitest';

import { AUDIENCE, diplomaIssuer, newHolder, presentationOf, writeTokens } from '../support/presentations';
import { startSandbox, type TestSandbox } from '../support/sandbox';
import { BIN, Workspace } from '../support/workspace';
import { measureCommand, measureNode, median, report, sized } from './harness';

const COUNT = sized(10_000);
// At their rate, all 10,000 would take a quarter of an hour. Their start-up is measured and left out.
const OFFICIAL_COUNT = sized(600);
const ROUNDS = 5;
// A built checkout of another commit, such as the last release, which a batch must not be slower than.
const EARLIER = process.env.BENCH_AGAINST && path.resolve(process.env.BENCH_AGAINST, 'bin/trustdesk.js');

const isRevoked = (index: number) => index % 100 === 99;
const revoked = Array.from({ length: 100_000 }, (_, index) => index).filter(isRevoked);
const script = (name: string) => fileURLToPath(new URL(name, import.meta.url));

type Issuer = Awaited<ReturnType<typeof diplomaIssuer>>;

let sandbox: TestSandbox;
let issuers: Issuer[];
let file: string;

beforeAll(async () => {
  sandbox = await startSandbox();
  issuers = await issuersUnderOneRoot(20);
  file = await writeBatch('es256.txt', COUNT, issuers);
});

/** Five to a TAO. */
async function issuersUnderOneRoot(count: number, alg?: 'ES256K') {
  const all = [await diplomaIssuer(sandbox, { revoked, alg })];
  while (all.length < count) {
    const { root, tao } = all.at(-1)!;
    const under = { root, tao: all.length % 5 ? tao : await sandbox.accredit(root, { role: 'TAO' }) };
    all.push(await diplomaIssuer(sandbox, { revoked, alg, under }));
  }
  return all;
}

const writeBatch = (name: string, count: number, from: Issuer[]) =>
  writeTokens(sandbox.workspace.path(name), count, (index) => from[index % from.length]!.presentation(index));

async function expectVerdicts(output: string, count: number) {
  let index = 0;
  for await (const line of createInterface(createReadStream(output))) {
    const { verdict, summary } = JSON.parse(line);
    if (verdict !== (isRevoked(index++) ? 'invalid' : 'valid')) expect.fail(`Token ${index} is ${verdict}: ${summary}`);
  }
  expect(index).toBe(count);
}

/** Each run has a workspace of its own, so its mirror is empty. */
async function verifyFile(tokens: string, count: number, program = BIN) {
  const args = [program, 'verify', tokens, '--audience', AUDIENCE, '--network', sandbox.baseUrl, '--json'];
  const run = await measureNode(new Workspace(), args);
  await expectVerdicts(run.stdoutFile, count);
  rmSync(run.stdoutFile);
  return run;
}

async function officialRate(depth: 'single' | 'chain', atOnce = 8, tokens = file) {
  async function run(count: number) {
    const args = [script('official-verify.js'), sandbox.baseUrl, tokens, String(count), depth, String(atOnce)];
    const { stdoutFile, seconds } = await measureNode(new Workspace(), args);
    await expectVerdicts(stdoutFile, count);
    return seconds;
  }
  return OFFICIAL_COUNT / ((await run(OFFICIAL_COUNT + 1)) - (await run(1)));
}

it('verifies a batch', async () => {
  const keys = JSON.stringify(issuers.map(({ issuer }) => [issuer.did, issuer.organisation.p256.publicJwk]));
  const koblitzFile = await writeBatch('es256k.txt', COUNT, await issuersUnderOneRoot(20, 'ES256K'));
  const rateOf = async (tokens: string) => COUNT / (await verifyFile(tokens, COUNT)).seconds;
  const floorRate = async () =>
    COUNT / (await measureNode(new Workspace(), [script('signature-floor.js'), file, keys])).records()[0].seconds;

  // A shared machine's speed drifts, so each ratio is taken within a round.
  const measureRound = async () => ({
    floor: await floorRate(),
    koblitz: await rateOf(koblitzFile),
    ours: await rateOf(file),
    chain: await officialRate('chain'),
    single: await officialRate('single'),
  });
  const rounds: Awaited<ReturnType<typeof measureRound>>[] = [];
  while (rounds.length < ROUNDS) rounds.push(await measureRound());
  type Side = keyof (typeof rounds)[number];
  const rate = (side: Side) => median(rounds.map((round) => round[side]));
  const against = (side: Side) => median(rounds.map((round) => round.ours / round[side]));

  report(`verify, ${COUNT} presentations from 20 issuers, ES256`, rate('ours'), ' a second');
  report('  signatures and key imports alone', rate('floor'), ' a second');
  report('  share of that floor', 100 * against('floor'), '%');
  report('  ES256K time against ES256', against('koblitz'), '×', { atMost: 1.5 });
  report('official libraries, whole chain', rate('chain'), ' a second');
  report('  verify against that', against('chain'), '×');
  report('  in its worst round', Math.min(...rounds.map(({ ours, chain }) => ours / chain)), '×');
  report('official libraries, single call', rate('single'), ' a second');
  report('  verify against that', against('single'), '×');

  const requests = await sandbox.countRequests(() => verifyFile(file, COUNT));
  report('registry requests', Object.keys(requests).length);
  report('  most for one resource', Math.max(...Object.values(requests)), '', { atMost: 1 });
});

it.runIf(EARLIER)('verifies a batch no slower than an earlier commit', async () => {
  const ratios = [];
  while (ratios.length < 9)
    ratios.push((await verifyFile(file, COUNT)).seconds / (await verifyFile(file, COUNT, EARLIER)).seconds);
  report('time against the earlier commit', median(ratios), '×', { atMost: 1 });
});

it('verifies a batch of another kind', async () => {
  const many = [...(await issuersUnderOneRoot(50)), ...(await issuersUnderOneRoot(50, 'ES256K'))];
  const holders = Array.from({ length: 1000 }, (_, index) => newHolder(index % 3 ? 'ES256' : 'ES256K'));
  const courses = Array.from({ length: 30 }, (_, index) => ({ title: `Course ${index}`, credits: 5, grade: 'B' }));
  const mixed = await writeTokens(sandbox.workspace.path('mixed.txt'), COUNT, async (index) => {
    const holder = holders[(index * 7) % holders.length]!;
    const issuing = Array.from({ length: 1 + (index % 3) }, (_, place) =>
      many[(index * 13 + place) % many.length]!.credential(index, holder, { subject: { id: holder.did, courses } }),
    );
    return presentationOf(holder, await Promise.all(issuing));
  });
  const ratios = [];
  while (ratios.length < 3)
    ratios.push(COUNT / (await verifyFile(mixed, COUNT)).seconds / (await officialRate('chain', 8, mixed)));
  report('100 issuers, both curves, up to three long credentials each', median(ratios), '×');
});

it('verifies through the library, one call after another', async () => {
  const args = [script('library-calls.js'), sandbox.baseUrl, file, String(COUNT), AUDIENCE];
  const rounds: { ours: number; chain: number; single: number }[] = [];
  while (rounds.length < 3) {
    const { stdoutFile, seconds } = await measureNode(new Workspace(), args);
    await expectVerdicts(stdoutFile, COUNT);
    rounds.push({
      ours: COUNT / seconds,
      chain: await officialRate('chain', 1),
      single: await officialRate('single', 1),
    });
  }
  report('the library, one call after another', median(rounds.map(({ ours }) => ours)), ' a second');
  report('  against the official ones, whole chain', median(rounds.map(({ ours, chain }) => ours / chain)), '×', {
    atLeast: 30,
  });
  report('  against their single call', median(rounds.map(({ ours, single }) => ours / single)), '×');
});

it('streams ten times as many', async () => {
  const large = await writeBatch('large.txt', COUNT * 10, issuers);
  const [few, many] = [await verifyFile(file, COUNT), await verifyFile(large, COUNT * 10)];
  report(`verify, ${COUNT * 10} presentations`, (COUNT * 10) / many.seconds, ' a second');
  report('  peak memory', many.peakMegabytes, ' MB');
  report(`  against ${COUNT}`, many.peakMegabytes / few.peakMegabytes, '×', { atMost: 1.5 });
});

it('starts quickly for one token', async () => {
  const { workspace } = sandbox;
  writeFileSync(workspace.path('one.jwt'), await issuers[0]!.presentation(0));
  async function verifyOne(...flags: string[]) {
    const args = ['verify', 'one.jwt', '--audience', AUDIENCE, '--json', ...flags];
    const run = await measureCommand(workspace, args, { memory: false });
    await expectVerdicts(run.stdoutFile, 1);
    return run.seconds;
  }
  await verifyOne();
  const times = { bare: [] as number[], online: [] as number[], offline: [] as number[] };
  for (let run = 0; run < 21; run++) {
    times.bare.push((await measureNode(workspace, ['-e', '0'], { memory: false })).seconds);
    times.online.push(await verifyOne());
    times.offline.push(await verifyOne('--offline'));
  }
  const bare = median(times.bare);
  report('node -e 0', bare * 1000, ' ms');
  report('  one token, warm mirror, --offline', median(times.offline) / bare, '×', { atMost: 8 });
  report('  one token, warm mirror, online', median(times.online) / bare, '×', { atMost: 8 });
});
