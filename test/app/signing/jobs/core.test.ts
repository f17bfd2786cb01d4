import { FunctionFragment } from 'ethers/abi';
import { afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { propose } from '@app/signing/jobs/propose';
import type { Context } from '@app/workspace/context';
import { abiDifferences } from '@ebsi/contracts/served-abi';
import { CORE_VERSIONS } from '@shared/network';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../../support/context';
import { startSandbox, type TestSandbox } from '../../../support/sandbox';
import { Workspace } from '../../../support/workspace';
import { detailsOf, jobOf, plantWriter, randomId, SHORT_TIMEOUT, start, type Writer } from '../../../support/writer';

let sandbox: TestSandbox;
let context: Context;
let root: Writer;

beforeAll(async () => {
  sandbox = await startSandbox(new Workspace(SHORT_TIMEOUT), { versions: CORE_VERSIONS });
  context = await contextOf(sandbox.workspace);
});
beforeEach(async () => void (root = await plantWriter(context, sandbox)));
afterEach(() => sandbox.faults());

async function signaturesOf(id: string, kind = 'transaction') {
  const { items } = await call(context, 'jobs.journal', { search: id });
  return items.filter((entry) => entry.kind === kind);
}

describe('a write on Core', () => {
  it('is built here, and sent with one token that a self-attestation earned', async () => {
    const steps = root.steps(3);
    const { id, done } = start(context, jobOf(steps));
    const counts = await sandbox.countRequests(() => done);
    expect((await detailsOf(context, id)).steps.map(({ stage }) => stage)).toEqual(['visible', 'visible', 'visible']);
    expect(await root.writes(steps)).toEqual([1, 1, 1]);
    expect(counts).toMatchObject({ 'POST /v1/auth/token': 1, 'POST /v1/ledger eth_sendRawTransaction': 3 });
  });

  it('gets another token when the node no longer takes the first', async () => {
    await start(context, jobOf(root.steps(1))).done;
    await sandbox.expireTokens();
    await start(context, jobOf(root.steps(1))).done;
    expect(await root.mined()).toBe(2);
  });

  it('is not signed if its trial reverts, and the error is put into words', async () => {
    const { id, done } = start(context, jobOf([root.step({ attributeIdTao: randomId() })]));
    await expect(done).rejects.toMatchObject({
      code: 'REQUEST_REFUSED',
      message: expect.stringContaining('The attribute does not belong to that DID. (AttributeNotFound())'),
    });
    expect(await signaturesOf(id)).toEqual([]);
  });

  it('is not signed against an ABI that differs from ours, even after a 404 for it', async () => {
    await sandbox.faults({ alterAbi: 'setAttributeMetadata', requests: [{ answer: 404, match: '/abi', times: 1 }] });
    const fresh = await contextOf(sandbox.workspace);
    const { id, done } = start(fresh, jobOf(root.steps(1)));
    await expect(done).rejects.toMatchObject({
      code: 'ABI_DIFFERS',
      message: expect.stringContaining('uint256 added'),
    });
    expect(await signaturesOf(id)).toEqual([]);
  });
});

it('names each function that differs in a test of the network', async () => {
  const contracts = async () => {
    const { checks, canWrite } = await call(context, 'networks.test', {});
    return { canWrite, ...checks.find(({ subject }) => subject === 'Contracts') };
  };
  expect(await contracts()).toMatchObject({ canWrite: true, status: 'pass' });
  await sandbox.faults({ alterAbi: 'setAttributeData' });
  expect(await contracts()).toMatchObject({
    canWrite: false,
    message: expect.stringMatching(
      /it has setAttributeData\(.*uint256 added\), where Trustdesk would send setAttributeData/,
    ),
  });
});

it('takes two arguments that have changed places for another ABI, but not a new name', () => {
  const against = (theirs: string) =>
    abiDifferences({ functions: [FunctionFragment.from(theirs)] }, root.address, [
      { abi: 'add(string did, string controller)' },
    ]);
  expect(against('add(string controller, string did)')).toHaveLength(1);
  expect(against('add(string _did, string newController)')).toEqual([]);
});

describe('gas that costs money', () => {
  it('is shown with the review, and a balance that is too low stops the job before it signs', async () => {
    await sandbox.faults({ gasPriceWei: 1000, startingBalanceWei: 5 });
    const review = propose(context, jobOf(root.steps(2)));
    const fee = await call(context, 'jobs.fee', { reviewId: review.id });
    expect(fee).toMatchObject({
      gasPrice: '1000',
      accounts: [{ address: root.address, balance: '5', fee: fee!.total }],
    });
    expect(BigInt(fee!.total)).toBeGreaterThan(2n * 21_000n * 1000n);
    await expect(call(context, 'jobs.approve', { reviewId: review.id })).rejects.toMatchObject({
      code: 'BALANCE_TOO_LOW',
      message: expect.stringContaining(root.address),
    });
    expect(await signaturesOf(review.id)).toEqual([]);

    await sandbox.plant({ balances: [{ address: root.address, wei: Number(fee!.total) * 2 }] });
    expect(await call(context, 'jobs.retry', { jobId: review.id })).toMatchObject({ state: 'done' });
  });

  it('is never paid at a price that the user has not seen', async () => {
    await sandbox.faults({ gasPriceWei: 10, startingBalanceWei: 1e15 });
    const { id } = propose(context, jobOf(root.steps(1)));
    await call(context, 'jobs.fee', { reviewId: id });
    await sandbox.faults({ gasPriceWei: 21, startingBalanceWei: 1e15 });
    await expect(call(context, 'jobs.approve', { reviewId: id })).rejects.toMatchObject({ code: 'FEE_RISEN' });
    expect(await call(context, 'jobs.resume', {})).toEqual([]);
    expect(await root.mined()).toBe(0);
    await call(context, 'jobs.retry', { jobId: id });
    expect(await root.mined()).toBe(1);
  });
});
