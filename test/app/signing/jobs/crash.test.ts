import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { ebsiReader } from '@app/mirror/clients';
import type { Context } from '@app/workspace/context';
import type { FaultPlan } from '@sandbox/chain/faults';
import { GENERATIONS } from '@shared/network';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../../support/context';
import { startSandbox, type TestSandbox } from '../../../support/sandbox';
import { Workspace } from '../../../support/workspace';
import { detailsOf, jobOf, plantWriter, start, storeInterrupted, type Writer } from '../../../support/writer';

const workspace = new Workspace();
let sandbox: TestSandbox;
let context: Context;
let tao: Writer;

beforeAll(async () => {
  sandbox = await startSandbox(workspace);
  context = await contextOf(workspace);
});
beforeEach(async () => void (tao = await plantWriter(context, sandbox)));
afterEach(() => sandbox.faults());

const until = (check: () => Promise<unknown>) => vi.waitFor(check, { timeout: 60_000, interval: 10 });

async function kill(child: ReturnType<Workspace['spawn']>) {
  if (child.kill('SIGKILL')) await once(child, 'exit');
}

const hang = (match: string, every = 2): FaultPlan => ({ requests: [{ answer: 'hang', match, every }] });

describe.each(Object.entries(GENERATIONS))('on the generation %s', (generation, versions) => {
  const workspace = new Workspace();
  let sandbox: TestSandbox;
  let context: Context;
  beforeAll(async () => {
    sandbox = await startSandbox(workspace, { versions });
    context = await contextOf(workspace);
  });
  afterEach(() => sandbox.faults());
  const [prepare, send] =
    generation === 'core'
      ? ['eth_estimateGas', 'eth_sendRawTransaction']
      : ['jsonrpc setAttributeMetadata', 'sendSignedTransaction'];

  // Each fault holds the process at one stage of the job's second step, or of its first.
  it.each<[name: string, faults: FaultPlan, position: number, stage: string, mined: number]>([
    ['planned', hang(prepare), 1, 'planned', 1],
    ['signed', hang(send), 1, 'signed', 1],
    ['signed, and sent without an answer', { requests: [{ answer: 'drop-reply', match: send }] }, 0, 'signed', 1],
    ['sent, and in the pool', { holdMining: true }, 0, 'sent', 0],
    ['sent, and lost', { dropTransactions: 100 }, 0, 'sent', 0],
    ['sent, and mined unseen', hang('eth_getTransactionReceipt'), 1, 'sent', 2],
    ['mined', { readLagMs: 60_000 }, 0, 'mined', 1],
  ])('writes each step once after kill -9 at the stage %s', async (_name, faults, position, stage, mined) => {
    const tao = await plantWriter(context, sandbox);
    const steps = tao.steps(3);
    const id = storeInterrupted(context, steps);
    await sandbox.faults(faults);
    const child = workspace.spawn(['tx', 'resume']);
    await until(async () => {
      expect((await detailsOf(context, id)).job).toMatchObject({ state: 'running', stepsDone: position, stage });
      expect(await tao.mined()).toBe(mined);
    });
    await kill(child);
    expect((await detailsOf(context, id)).job).toMatchObject({ state: 'interrupted', stepsDone: position, stage });

    await sandbox.faults();
    expect(await workspace.ok('tx', 'resume')).toMatchObject([{ id, state: 'done' }]);
    expect(await tao.writes(steps)).toEqual([1, 1, 1]);
    expect(await tao.mined()).toBe(3);
    const { items } = await call(context, 'jobs.journal', { search: id });
    expect(items.filter(({ kind }) => kind === 'transaction')).toHaveLength(3);
  });
});

it('writes each step once when it is killed again and again at no particular moment', async () => {
  const steps = tao.steps(60);
  const id = storeInterrupted(context, steps);
  for (const after of [3, 11, 20, 32]) {
    const child = workspace.spawn(['tx', 'resume']);
    await until(async () => expect(await tao.mined()).toBeGreaterThan(after));
    await kill(child);
  }
  await workspace.ok('tx', 'resume');
  expect((await detailsOf(context, id)).job.state).toBe('done');
  expect(await tao.writes(steps)).toEqual(Array(60).fill(1));
  expect(await tao.mined()).toBe(60);
});

it('finishes a killed accredit and a killed accept when the same commands are typed again', async () => {
  const [{ did }] = await workspace.ok('identity', 'create', 'college');
  const accredit = ['accredit', 'college', '--as', 'ministry', '--role', 'ti', '--type', 'Diploma', '--out', 'in.json'];
  for (const [args, every, stepsDone] of [
    [accredit, 1, 1],
    [['accept', 'in.json', '--as', 'college'], 3, 2],
  ] as const) {
    await sandbox.faults(hang('eth_getTransactionReceipt', every));
    const child = workspace.spawn([...args, '--yes']);
    await until(async () => {
      const { items } = await call(context, 'jobs.list', { unfinished: true });
      expect(items).toMatchObject([{ stage: 'sent', stepsDone }]);
    });
    await kill(child);
    await sandbox.faults();
    expect(await workspace.run([...args, '--yes'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Finished the interrupted job'),
    });
  }
  const ids = await ebsiReader(context).attributeIds(did);
  expect(ids).toHaveLength(1);
  expect(await ebsiReader(context).revisions(did, ids![0]!)).toHaveLength(2);
});

it('serialises the nonces of a console and two commands that write with one key at once', async () => {
  const [stored, own] = [tao.steps(30), tao.steps(20)];
  storeInterrupted(context, stored);
  await sandbox.faults({ miningDelayMs: 5 });
  const commands = [workspace.ok('tx', 'resume'), workspace.ok('tx', 'resume')];
  await until(async () => expect(await tao.mined()).toBeGreaterThan(0));
  await Promise.all([...commands, start(context, jobOf(own)).done]);
  expect(await tao.writes([...stored, ...own])).toEqual(Array(50).fill(1));
  expect(await tao.mined()).toBe(50);
  expect((await call(context, 'jobs.checkJournal', {})).intact).toBe(true);
});

it('stops at Ctrl+C, and goes on only when retried', async () => {
  const steps = tao.steps(2);
  const id = storeInterrupted(context, steps);
  await sandbox.faults({ holdMining: true });
  const child = workspace.spawn(['tx', 'resume']);
  await until(async () => expect((await detailsOf(context, id)).job.stage).toBe('sent'));
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([1, null]);

  await sandbox.faults();
  await workspace.ok('tx', 'resume');
  expect((await workspace.run(['tx', 'retry'], { input: 'n\n' })).stderr).toContain('NOT_CONFIRMED');
  expect(await tao.writes(steps)).toEqual([1, 0]);
  expect(await workspace.ok('tx', 'retry')).toMatchObject([{ id, state: 'done' }]);
  expect(await tao.writes(steps)).toEqual([1, 1]);
});

it('leaves no access token or presentation in any file or output', async () => {
  // A workspace of its own, in which no credential has been filed either.
  const sandbox = await startSandbox();
  const { workspace } = sandbox;
  const context = await contextOf(workspace);
  const id = storeInterrupted(context, (await plantWriter(context, sandbox)).steps(1));
  const env = { TRUSTDESK_DEBUG: '1' };
  await sandbox.faults({ tokenLifetimeSeconds: 0 });
  const runs = [await workspace.run(['tx', 'resume'], { env })];
  expect(runs[0]).toMatchObject({ status: 1, stderr: expect.stringContaining('refused the access token') });
  await sandbox.faults();
  for (const args of [
    ['tx', 'retry', id, '--yes'],
    ['tx', 'show', id, '--json'],
    ['journal', 'export', 'journal.jsonl'],
  ]) {
    runs.push(await workspace.run(args, { env }));
    expect(runs.at(-1)?.status).toBe(0);
  }
  await context.close();
  const files = readdirSync(workspace.folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => !name.startsWith(path.join('home', 'sandbox')))
    .map((name) => workspace.path(name))
    .filter((file) => statSync(file).isFile());
  expect(files).toContain(path.join(context.dataFolder, 'workspace.db'));
  const texts = [...files.map((file) => readFileSync(file, 'latin1')), ...runs.map((run) => run.stdout + run.stderr)];
  expect(texts.join()).not.toMatch(/eyJ[\w-]{10,}\.eyJ/);
});
