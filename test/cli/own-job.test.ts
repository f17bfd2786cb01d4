import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { afterEach, beforeAll, expect, it, vi } from 'vitest';
import type { Context } from '@app/workspace/context';
import { ensureDemoIdentities } from '@app/workspace/stores/identities';
import type { Job } from '@shared/api/jobs';
import { call } from '@wiring/dispatch';
import { contextOf } from '../support/context';
import { startSandbox, type TestSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';

const workspace = new Workspace();
let sandbox: TestSandbox;
let context: Context;

beforeAll(async () => {
  sandbox = await startSandbox(workspace);
  context = await contextOf(workspace);
  await ensureDemoIdentities(context);
});
afterEach(() => sandbox.faults());

const jobs = async (search: string): Promise<Job[]> => (await call(context, 'jobs.list', { search })).items;

/** Runs a command until its first transaction waits to be mined. */
async function untilSent(args: string[], title: string) {
  await sandbox.faults({ holdMining: true });
  const child = workspace.spawn([...args, '--yes']);
  await vi.waitFor(async () => expect((await jobs(title))[0]).toMatchObject({ state: 'running', stage: 'sent' }), {
    timeout: 60_000,
    interval: 20,
  });
  return child;
}

async function interrupt(args: string[], title: string, signal: NodeJS.Signals) {
  const child = await untilSent(args, title);
  child.kill(signal);
  await once(child, 'exit');
  await sandbox.faults();
}

it('rotates once for a killed command that is typed again, even if its job was finished meanwhile', async () => {
  const rotate = ['did', 'rotate', 'signing', '--as', 'university'];
  await interrupt(rotate, 'Rotate', 'SIGKILL');
  const [finished] = await call(context, 'jobs.resume', {});
  expect(await workspace.ok(...rotate)).toMatchObject([{ id: finished!.id, state: 'done' }]);
  expect(await jobs('Rotate')).toHaveLength(1);
  // That run ended well, so the next one asks for another rotation.
  await workspace.ok(...rotate);
  expect(await jobs('Rotate')).toHaveLength(2);
});

it('takes up a cancelled job only for the same command on the same content', async () => {
  const create = ['timestamp', 'record', 'create', 'minutes.txt', '--as', 'ministry'];
  writeFileSync(workspace.path('minutes.txt'), 'first');
  await interrupt(create, 'Start a record', 'SIGINT');
  writeFileSync(workspace.path('minutes.txt'), 'second');
  await workspace.ok(...create);
  expect(await jobs('Start a record')).toMatchObject([{ state: 'done' }, { state: 'stopped' }]);
  writeFileSync(workspace.path('minutes.txt'), 'first');
  await workspace.ok(...create);
  expect(await jobs('Start a record')).toMatchObject([{ state: 'done' }, { state: 'done' }]);
});

it('sends one transaction when a second revoke starts while the first waits to be mined', async () => {
  const revoke = ['revoke', 'university', '--as', 'ministry'];
  const first = once(await untilSent(revoke, 'Revoke university'), 'exit');
  const second = workspace.spawn([...revoke, '--yes']);
  const ended = once(second, 'exit');
  await once(second.stderr, 'data');
  await sandbox.faults();
  expect(await first).toEqual([0, null]);
  await ended;
  expect(await jobs('Revoke university')).toHaveLength(1);
});

it('does its work and gives its own exit status when standard error cannot be written', async () => {
  writeFileSync(workspace.path('notes.txt'), 'notes');
  const child = workspace.spawn(['timestamp', 'add', 'notes.txt', '--as', 'ministry', '--yes']);
  child.stderr.destroy();
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(await jobs('notes.txt')).toMatchObject([{ state: 'done' }]);
});

it('revokes what was granted since, when a killed revoke is typed again', async () => {
  async function accredit(type: string) {
    await workspace.ok('accredit', 'college', '--as', 'root', '--role', 'ti', '--type', type, '--out', 'college.json');
  }
  const revoke = ['revoke', 'college', '--as', 'root'];
  await workspace.ok('identity', 'create', 'college');
  await accredit('Diploma');
  await interrupt(revoke, 'Revoke college', 'SIGKILL');
  await accredit('Licence');
  await interrupt(revoke, 'Revoke college', 'SIGKILL');
  // Now nothing is left, and the job that was killed last is this run's result.
  await workspace.ok(...revoke);
  expect(await jobs('Revoke college')).toMatchObject([{ state: 'done' }, { state: 'done' }]);
});
