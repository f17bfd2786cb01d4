import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { inOrder } from '@app/verify/batch/in-order';
import { remoteSources } from '@app/verify/batch/remote-sources';
import { verifyChunks } from '@app/verify/batch/verify-chunks';
import { WorkerPool, type StartWorker } from '@app/verify/batch/worker-pool';
import { openVerifierParts } from '@app/verify/open-verifier';
import type { Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { entryPath } from '@app/workspace/installation';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';
import { AUDIENCE, diplomaIssuer } from '../../support/presentations';
import { inDays, startSandbox, type TestSandbox } from '../../support/sandbox';

const COUNT = 300;
const REVOKED = [7, 150, 299];
const never = new AbortController().signal;

let sandbox: TestSandbox;
let context: Context;
let tokens: string[];

beforeAll(async () => {
  sandbox = await startSandbox();
  context = await contextOf(sandbox.workspace);
  const issuer = await diplomaIssuer(sandbox, { revoked: REVOKED });
  tokens = await Promise.all(Array.from({ length: COUNT }, (_, index) => issuer.presentation(index)));
});

const expected = Array.from({ length: COUNT }, (_, index) => (REVOKED.includes(index) ? 'invalid' : 'valid'));

async function* chunks() {
  for (let start = 0; start < COUNT; start += 100) {
    yield tokens.slice(start, start + 100).map((token, index) => ({ token, source: `all:${start + index + 1}` }));
  }
}

async function verdictsWith(startWorker: StartWorker) {
  const verdicts = [];
  for await (const judged of verifyChunks(context, chunks(), { signal: never, startWorker })) {
    verdicts.push(...judged.map(({ verdict }) => verdict));
  }
  return verdicts;
}

const dyingWorker = () =>
  new Worker("require('worker_threads').parentPort.on('message', () => process.exit(1))", { eval: true });

it('starts a worker for each core before any has answered', async () => {
  const events: string[] = [];
  await verdictsWith((workerData) => {
    events.push('start');
    return new Worker(entryPath('verify-worker'), { workerData }).on('message', ({ type }) => events.push(type));
  });
  const early = events.slice(0, events.indexOf('judged')).filter((event) => event === 'start');
  expect(early).toHaveLength(Math.min(availableParallelism(), COUNT / 100));
});

it('judges a chunk that had to wait as of its turn', async () => {
  const { evidence, outside, trustedLists, settings } = await openVerifierParts(context, { reuseMs: 30_000 });
  const pool = new WorkerPool({ network: evidence.network, settings }, { ...evidence, ...outside, ...trustedLists });
  let now = new Date();
  const chunk = [{ source: '', token: tokens[0]! }];
  const judging = Array.from({ length: pool.size * 2 + 1 }, () => pool.judge(chunk, () => ({ now })));
  await setImmediate();
  now = inDays(30);
  const codes = (await Promise.all(judging)).map(([judged]) => JSON.parse(judged!.json).code);
  await pool.close();
  expect(codes).toEqual([...Array(pool.size * 2).fill(undefined), 'EXPIRED']);
});

it('gives a worker the answer to its own question, however the texts in it are cut', async () => {
  const text = fc.stringMatching(/^[a 1:"]{0,5}$/);
  const moment = fc.constantFrom(undefined, new Date(0), new Date(1));
  const property = fc.asyncProperty(fc.array(fc.tuple(text, text, moment), { minLength: 40 }), async (questions) => {
    const remote = remoteSources(({ id, args }) => remote.receive({ type: 'reply', id, edition: id, answer: args }));
    for (const question of questions) expect(await remote.sources.attribute(...question)).toEqual(question);
  });
  await fc.assert(property, { seed: 6, numRuns: 50 });
});

describe('a worker that dies', () => {
  it('costs no verdict, because its tokens go to another', async () => {
    let started = 0;
    const verdicts = await verdictsWith((workerData) =>
      started++ === 0 ? dyingWorker() : new Worker(entryPath('verify-worker'), { workerData }),
    );
    expect(verdicts).toEqual(expected);
  });

  it('ends the batch with the place where it stopped, if the next dies too', async () => {
    await expect(verdictsWith(dyingWorker)).rejects.toMatchObject({
      code: 'WORKER_DIED',
      message: expect.stringContaining('all:1'),
    });
  });
});

describe('a batch in the console', () => {
  function admit(name: string, content: string) {
    const file = sandbox.workspace.path(crypto.randomUUID());
    writeFileSync(file, content);
    return fileExchange(context).admit(file, name);
  }

  it('is counted, paged, filtered, opened and exported', async () => {
    const files = [admit('=cmd().txt', tokens.join('\r\n')), admit('empty.txt', '')];
    const seen: number[] = [];
    const task = { signal: never, progress: ({ done = 0 }) => void seen.push(done) };
    const { id: batch, ...summary } = await call(context, 'verify.batch', { files, audience: AUDIENCE }, task);
    expect(summary).toEqual({
      total: COUNT,
      counts: { valid: COUNT - 3, invalid: 3, undetermined: 0 },
      unreadable: [{ name: 'empty.txt', message: 'empty.txt is empty.' }],
    });
    expect(seen.length).toBeGreaterThan(1);

    const page = await call(context, 'verify.rows', { batch, verdict: 'invalid', offset: 1, limit: 1 });
    expect(page).toMatchObject({ total: 3, items: [{ index: 150, source: '=cmd().txt:151', types: 'Diploma' }] });
    expect((await call(context, 'verify.rows', { batch, text: 'TXT:300' })).total).toBe(1);
    expect((await call(context, 'verify.rows', { batch, text: 'Invalid' })).total).toBe(REVOKED.length);
    await call(context, 'registry.annotate', { did: page.items[0]!.issuer!, name: 'Åsa Holder' });
    const named = await call(context, 'verify.rows', { batch, text: 'asa holder' });
    expect(named.items.map(({ index }) => index)).toContain(150);
    expect((await call(context, 'verify.rows', { batch, text: "%' OR 1" })).total).toBe(0);
    expect(await call(context, 'verify.report', { batch, index: 7 })).toMatchObject({ verdict: 'invalid' });

    const file = await call(context, 'verify.export', { batch, verdict: 'invalid' });
    const rows = parse(readFileSync(fileExchange(context).pathOf(file)), { bom: true, columns: true });
    expect(rows).toMatchObject(REVOKED.map((index) => ({ source: `'=cmd().txt:${index + 1}`, verdict: 'invalid' })));
  });

  it('takes a folder, in the order of its names', async () => {
    const folder = sandbox.workspace.path('folder');
    mkdirSync(folder);
    for (const index of [10, 7, 2]) writeFileSync(`${folder}/${index}.jwt`, tokens[index]!);
    writeFileSync(`${folder}/.DS_Store`, 'junk');
    const { id: batch } = await call(context, 'verify.batch', { files: [fileExchange(context).admit(folder)] });
    const { items } = await call(context, 'verify.rows', { batch });
    expect(items.map(({ source, verdict }) => `${source} ${verdict}`)).toEqual([
      'folder/2.jwt:1 valid',
      'folder/7.jwt:1 invalid',
      'folder/10.jwt:1 valid',
    ]);
  });

  it('can be cancelled', async () => {
    const controller = new AbortController();
    const task = { signal: controller.signal, progress: () => controller.abort() };
    const files = [admit('all.txt', tokens.join('\n'))];
    await expect(call(context, 'verify.batch', { files }, task)).rejects.toMatchObject({ name: 'AbortError' });
  });

  it('is where more than a hundred tokens are sent', async () => {
    const text = tokens.slice(0, 101).join('\n');
    expect(await call(context, 'verify.read', { file: admit('many.txt', text) })).toBeNull();
    await expect(call(context, 'verify.check', { text })).rejects.toMatchObject({ code: 'TOO_MANY_TOKENS' });
  });
});

it('keeps the order of the input, and reads no further ahead than it may', async () => {
  const delays = fc.array(fc.integer({ min: 0, max: 3 }), { maxLength: 12 });
  const property = fc.asyncProperty(delays, fc.integer({ min: 1, max: 4 }), async (items, width) => {
    let started = 0;
    const results: number[] = [];
    async function* input() {
      yield* items.entries();
    }
    async function work([index, delay]: [number, number]) {
      expect(++started - results.length).toBeLessThanOrEqual(width);
      return sleep(delay, index);
    }
    for await (const result of inOrder(input(), () => width, work, never)) results.push(result);
    expect(results).toEqual([...items.keys()]);
  });
  await fc.assert(property, { seed: 6, numRuns: 60 });
});
