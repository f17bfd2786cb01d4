import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { afterEach, beforeAll, expect, it, vi } from 'vitest';
import type { Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { ensureDemoIdentities } from '@app/workspace/stores/identities';
import { commitmentOf } from '@ebsi/writing/commitment';
import { CORE_VERSIONS } from '@shared/network';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';
import { approved } from '../../support/jobs';
import { refusal } from '../../support/refusal';
import { startSandbox, type TestSandbox } from '../../support/sandbox';
import { Workspace } from '../../support/workspace';
import { detailsOf, plantWriter, type Writer } from '../../support/writer';

const workspace = new Workspace();
const QUICK = { blockPeriodMs: 10 };
let sandbox: TestSandbox;
let context: Context;
let root: Writer;

beforeAll(async () => {
  sandbox = await startSandbox(workspace, { versions: CORE_VERSIONS });
  context = await contextOf(workspace);
  root = await plantWriter(context, sandbox);
  await sandbox.faults(QUICK);
});
afterEach(() => sandbox.faults(QUICK));

const filesOf = (...texts: string[]) => Promise.all(texts.map((text) => fileExchange(context).offer(text, text)));
const methodsOf = async (id: string) => (await detailsOf(context, id)).steps.flatMap((step) => step.call?.method ?? []);

it("makes the commitment that the contract's definition gives", () => {
  const by = { chainId: 6179, contract: `0x${'11'.repeat(20)}`, sender: '0x7E5F4552091A69125d5DfCb7b8C2659029395Bdf' };
  const hashValues = [`0x${createHash('sha256').update('abc').digest('hex')}`];
  expect(commitmentOf(by, { hashAlgorithmIds: [0], hashValues, timestampData: [], salt: `0x${'22'.repeat(32)}` })).toBe(
    '0xdbb12735fd400cd87592bbd88841607a722328116e2dfe49dbe0f45a5b296a06',
  );
});

it('commits to every batch, waits once, and then reveals', async () => {
  const files = await filesOf('a', 'b', 'c', 'd');
  const { review } = await call(context, 'timestamps.add', { as: root.name, files });
  const { id } = await approved(context, review!);
  expect(await methodsOf(id)).toEqual([...Array(2).fill('commitTimestampHashes'), ...Array(2).fill('timestampHashes')]);
  expect(await call(context, 'timestamps.check', { files })).toMatchObject(
    files.map(() => ({ status: 'timestamped', timestamp: { by: { did: root.did } } })),
  );
});

it('reveals with the stored salt after kill -9, and shows the fee', async () => {
  writeFileSync(workspace.path('minutes.txt'), 'minutes');
  const add = ['timestamp', 'add', 'minutes.txt', '--as', root.name, '--yes'];
  const before = await root.mined();
  // Blocks fall due at multiples of the period, so a minute would end at any moment.
  await sandbox.faults({ blockPeriodMs: Number.MAX_SAFE_INTEGER, gasPriceWei: 7, startingBalanceWei: 1e15 });
  const child = workspace.spawn(add);
  let review = '';
  child.stderr.on('data', (text) => (review += text));
  await vi.waitFor(
    async () =>
      expect((await call(context, 'jobs.list', { unfinished: true })).items).toMatchObject([{ stepsDone: 2 }]),
    { timeout: 60_000, interval: 20 },
  );
  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(review).toMatch(/Fee: +About 0\.0+\d+ coins, at 7 wei/);
  await sandbox.faults(QUICK);
  expect((await workspace.run(add)).status).toBe(0);
  expect(await root.mined()).toBe(before + 2);
  expect(await workspace.ok('timestamp', 'check', 'minutes.txt')).toMatchObject([{ status: 'timestamped' }]);
});

it('keeps a record, whose last owner cannot leave', async () => {
  const change = (change: Parameters<typeof call<'timestamps.changeRecord'>>[2]['change']) =>
    call(context, 'timestamps.changeRecord', { as: root.name, change });
  const created = await approved(context, change({ change: 'create', files: await filesOf('1', '2', '3', '4') }));
  const { record } = created.result as { record: string };
  await approved(context, change({ change: 'add-version', record, files: await filesOf('5') }));
  const { versions } = await call(context, 'timestamps.record', { record });
  expect(versions.map(({ files }) => files.length)).toEqual([4, 1]);
  await expect(change({ change: 'revoke-owner', record, owner: root.address })).rejects.toMatchObject(
    refusal('RECORD_CHANGE_REFUSED', 'one owner'),
  );
});

it('anchors the journal', async () => {
  const { review, sequence } = await call(context, 'timestamps.anchorJournal', { as: root.name });
  await approved(context, review);
  expect(await call(context, 'jobs.checkJournal', {})).toMatchObject({ anchors: [{ sequence, holds: true }] });
});

it('asks the contract for a policy, since Core has no route for that', async () => {
  await expect(
    call(context, 'timestamps.changeAlgorithm', { as: root.name, multihash: 'keccak-256' }),
  ).rejects.toMatchObject(refusal('POLICY_MISSING', 'Timestamp:insertHashAlgorithm'));
  await ensureDemoIdentities(context);
  await approved(
    context,
    call(context, 'timestamps.changeAlgorithm', { as: 'support-office', multihash: 'keccak-256' }),
  );
});

it('says that Track and Trace is not offered', async () => {
  await expect(call(context, 'cases.open', { as: root.name, title: 'Review' })).rejects.toMatchObject(
    refusal('METHOD_UNSUPPORTED', 'Track and Trace'),
  );
});
