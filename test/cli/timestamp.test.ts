import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { startSandbox, type TestSandbox } from '../support/sandbox';
import { relayTo, stubServer } from '../support/stub-server';
import { Workspace } from '../support/workspace';

const PEAK_MEMORY = new URL('../bench/peak-memory.js', import.meta.url).href;

let sandbox: TestSandbox;
let workspace: Workspace;

beforeAll(async () => {
  sandbox = await startSandbox();
  ({ workspace } = sandbox);
  mkdirSync(workspace.path('papers/old'), { recursive: true });
  for (const name of ['a.txt', 'b.txt', 'papers/1.txt', 'papers/old/2.txt', 'papers/.hidden'])
    writeFileSync(workspace.path(name), `The text of ${name}`);
});

const check = (...args: string[]) => workspace.run(['timestamp', 'check', '--json', ...args]);

it('signs nothing without a yes, nor when one of the files cannot be read', async () => {
  expect((await workspace.run(['timestamp', 'add', 'a.txt', '--as', 'ministry'])).status).toBe(1);
  expect((await workspace.run(['timestamp', 'add', 'a.txt', 'gone', '--as', 'ministry', '--yes'])).status).toBe(2);
  expect((await check('a.txt')).status).toBe(1);
});

it('timestamps files and folders once, and keeps their names off the ledger', async () => {
  const added = await workspace.ok('timestamp', 'add', 'a.txt', 'papers', '--as', 'ministry');
  expect(added.map(({ file, added }) => [file, added])).toEqual([
    ['a.txt', true],
    ['papers/1.txt', true],
    ['papers/old/2.txt', true],
  ]);
  const served = await (await fetch(`${sandbox.url('timestamp')}/timestamps/${added[0].timestamp.id}`)).json();
  expect(Object.keys(JSON.parse(Buffer.from((served as { data: string }).data.slice(2), 'hex').toString()))).toEqual([
    'format',
    'version',
    'by',
  ]);
  expect(await workspace.ok('timestamp', 'add', 'a.txt', '--as', 'university')).toMatchObject([
    { added: false, timestamp: { by: { name: 'ministry' } } },
  ]);
});

it('checks each input in order, and exits with the gravest result', async () => {
  const hash = createHash('sha256').update('The text of a.txt').digest('hex');
  const mixed = await check('b.txt', 'gone', 'a.txt', hash.toUpperCase());
  expect(mixed.records().map(({ status }) => status)).toEqual(['absent', 'unreadable', 'timestamped', 'timestamped']);
  expect(mixed.status).toBe(2);
  expect((await check('a.txt', 'b.txt')).status).toBe(1);
  expect((await check('a.txt', 'b.txt', '--offline')).status).toBe(3);
  expect((await check('a.txt', '--offline')).status).toBe(0);
});

it('finds standard input under another algorithm, and shows a note as text', async () => {
  const add = ['timestamp', 'add', '-', '--as', 'root', '--algorithm', 'sha3-512', '--note', 'x\u001b[2Jy', '--yes'];
  expect((await workspace.run(add, { input: 'piped' })).status).toBe(0);
  const { status, stdout } = await workspace.run(['timestamp', 'check', '-'], { input: 'piped' });
  expect([status, stdout]).toEqual([0, expect.stringMatching(/by root[^]*sha3-512[^]*x<U\+001B>\[2Jy/)]);
});

it('exits 3, not 1, on a network that serves no timestamps', async () => {
  const { url } = await stubServer(() => undefined);
  const { status, records } = await new Workspace().run([
    'timestamp',
    'check',
    workspace.path('a.txt'),
    '--network',
    url,
    '--json',
  ]);
  expect([status, records()]).toMatchObject([3, [{ status: 'undetermined' }]]);
});

it('hashes a large file in constant memory', async () => {
  async function peakKilobytes(file: string) {
    const env = {
      NODE_OPTIONS: `${workspace.env.NODE_OPTIONS} --import=${PEAK_MEMORY}`,
      BENCH_PEAK_FILE: workspace.path('peak'),
    };
    expect((await workspace.run(['timestamp', 'check', file, '--algorithm', 'sha256'], { env })).status).toBe(1);
    return Number(readFileSync(env.BENCH_PEAK_FILE, 'utf8'));
  }
  writeFileSync(workspace.path('large'), '');
  truncateSync(workspace.path('large'), 600_000_000);
  expect((await peakKilobytes('large')) - (await peakKilobytes('b.txt'))).toBeLessThan(150_000);
});

it("copies only this workspace's share of a large network, unless asked for all", async () => {
  const reply = await (await fetch(`${sandbox.url('timestamp')}/timestamps`)).json();
  const { url } = await relayTo(sandbox.baseUrl, (text, request) =>
    request.includes('/timestamps?') ? text.replace(/"total":\d+/, '"total":2001') : text,
  );
  const visitor = new Workspace();
  expect(await visitor.ok('sync', '--network', url)).toMatchObject([
    { evidence: { timestamps: 0, gaps: [expect.stringContaining('--all-evidence')] } },
  ]);
  expect(await visitor.ok('sync', '--all-evidence', '--network', url)).toMatchObject([
    { evidence: { timestamps: (reply as { total: number }).total, gaps: [] } },
  ]);
});
