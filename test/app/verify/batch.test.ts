import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { MessageChannel } from 'node:worker_threads';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { answerOn, askThrough } from '@app/verify/batch/ask-main-thread';
import { inOrder, verifyChunks } from '@app/verify/batch/verify-chunks';
import { startVerifyWorkers, WORKERS } from '@app/verify/batch/verify-workers';
import { openVerifierParts } from '@app/verify/open-verifier';
import type { Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { entryPath } from '@app/workspace/installation';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';
import { AUDIENCE, diplomaIssuer } from '../../support/presentations';
import { inDays, startSandbox, type TestSandbox } from '../../support/sandbox';

vi.mock('@app/workspace/installation', { spy: true });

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

/** The workers end at a chunk whenever `dies` says so. */
async function verdictsWhen(dies: string, first = '') {
  const entry = sandbox.workspace.path(`${crypto.randomUUID()}.mjs`);
  const real = pathToFileURL(entryPath('verify-worker')).href;
  writeFileSync(
    entry,
    `import { mkdirSync } from 'node:fs';
    import judge from '${real}';
    ${first}
    const isFirst = () => mkdirSync(${JSON.stringify(`${entry}.died`)}, { recursive: true }) !== undefined;
    export default (chunk) => (${dies} ? process.exit(1) : judge(chunk));`,
  );
  vi.mocked(entryPath).mockReturnValueOnce(entry);
  const verdicts = [];
  for await (const judged of verifyChunks(context, chunks(), { signal: never })) {
    verdicts.push(...judged.map(({ verdict }) => verdict));
  }
  return verdicts;
}

it('judges a chunk that had to wait as of its turn', async () => {
  const workers = await startVerifyWorkers(await openVerifierParts(context, { reuseMs: 30_000 }));
  let now = new Date();
  const chunk = [{ source: '', token: tokens[0]! }];
  const judging = Array.from({ length: WORKERS * 2 + 1 }, () => workers.judge(chunk, () => ({ options: { now } })));
  await setImmediate();
  now = inDays(30);
  const codes = (await Promise.all(judging)).map(([judged]) => JSON.parse(judged!.json).code);
  await workers.close();
  expect(codes).toEqual([...Array(WORKERS * 2).fill(undefined), 'EXPIRED']);
});

it("gives a worker the main thread's latest answer, as the same object while it is unchanged", async () => {
  const { port1, port2 } = new MessageChannel();
  let body = 'first';
  answerOn(port1, async ([, id]) => (id === 'broken' ? Promise.reject(new Error('Broken.')) : { id, body }));
  const ask = askThrough(port2);
  const [one, other] = await Promise.all([ask(['schema', 'a']), ask(['schema', 'b'])]);
  expect([one, other]).toMatchObject([{ id: 'a' }, { id: 'b' }]);
  expect(await ask(['schema', 'a'])).toBe(one);
  body = 'second';
  expect(await ask(['schema', 'a'])).toEqual({ id: 'a', body });
  expect(await ask(['schema', 'broken'])).toEqual({ state: 'unavailable', reason: 'Broken.' });
  port1.close();
});

describe('a worker that dies', () => {
  it('costs no verdict, because its tokens go to another', async () => {
    expect(await verdictsWhen('isFirst()')).toEqual(expected);
  });

  it.each(['', 'process.exit(1);'])(
    'ends the batch with the place where it stopped, if the next dies too %s',
    async (atStart) => {
      await expect(verdictsWhen('true', atStart)).rejects.toMatchObject({
        code: 'WORKER_DIED',
        message: expect.stringContaining('all:1'),
      });
    },
  );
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
    await call(context, 'registry.annotate', { did: page.items[0]!.from!, name: 'Åbo Academy' });
    expect((await call(context, 'verify.rows', { batch, text: 'abo acad' })).total).toBe(COUNT);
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
