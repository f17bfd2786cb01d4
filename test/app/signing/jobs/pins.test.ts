import { beforeAll, expect, it } from 'vitest';
import { propose } from '@app/signing/jobs/propose';
import { SANDBOX_CHAIN_ID, sandboxContractAddress } from '@ebsi/contracts/deployments';
import { OLDER_VERSIONS } from '@shared/network';
import { computeSchemaId } from '@trust/schemas/compute-id';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../../support/context';
import { startSandbox, type TestSandbox } from '../../../support/sandbox';
import { relayTo } from '../../../support/stub-server';
import { Workspace } from '../../../support/workspace';
import { jobOf, plantWriter, start, storeInterrupted } from '../../../support/writer';

const CONTRACT = sandboxContractAddress('issuersRegistry', 'v5');
const OTHER_CONTRACT = `0x${'42'.repeat(20)}`;
let sandbox: TestSandbox;

beforeAll(async () => void (sandbox = await startSandbox()));

/** A workspace for which the sandbox is somebody else's network, seen through a relay. */
async function visitor({ production = true, env = {}, rewrite = (reply: string, _request: string) => reply } = {}) {
  const workspace = new Workspace({ ...env, TRUSTDESK_PASSPHRASE: 'correct horse battery' });
  const { url: baseUrl } = await relayTo(sandbox.baseUrl, rewrite);
  const setUp = await contextOf(workspace);
  await call(setUp, 'networks.add', { name: 'partner', baseUrl, production });
  await call(setUp, 'networks.select', { network: 'partner' });
  const context = await contextOf(workspace);
  return { workspace, context, tao: await plantWriter(context, sandbox) };
}

it('asks for the chain and the contract before the first signature, and never again', async () => {
  const { context, tao } = await visitor();
  const { id: jobId, done } = start(context, jobOf(tao.steps(2)));
  expect(await done).toMatchObject({
    state: 'waiting',
    stage: 'planned',
    pin: { chainId: SANDBOX_CHAIN_ID, contract: CONTRACT },
  });
  const confirm = (contract: string) =>
    call(context, 'jobs.confirmPin', { jobId, chainId: SANDBOX_CHAIN_ID, contract });
  await expect(confirm(OTHER_CONTRACT)).rejects.toMatchObject({ code: 'JOB_STATE' });
  expect(await tao.mined()).toBe(0);

  expect((await confirm(CONTRACT)).state).toBe('done');
  expect(propose(context, jobOf(tao.steps(1)))).toMatchObject({
    network: { chainId: SANDBOX_CHAIN_ID },
    steps: [{ contract: CONTRACT }],
  });
  expect((await start(context, jobOf(tao.steps(1))).done).state).toBe('done');
});

it("joins another workspace's sandbox without a question", async () => {
  const { context, tao } = await visitor({ production: false });
  expect((await start(context, jobOf(tao.steps(1))).done).state).toBe('done');
  expect((await call(context, 'networks.pins', {})).chainId).toBe(SANDBOX_CHAIN_ID);
});

it('lets --yes accept a first pin, but neither a contract other than the known one nor a change', async () => {
  let moved = true;
  const { context, workspace, tao } = await visitor({
    rewrite: (reply) => (moved ? reply.replace(CONTRACT, OTHER_CONTRACT) : reply),
  });
  const retry = () => workspace.run(['tx', 'retry', storeInterrupted(context, tao.steps(1)), '--yes']);
  expect(await retry()).toMatchObject({ status: 1, stderr: expect.stringContaining('--yes does not accept') });
  moved = false;
  expect(await retry()).toMatchObject({ status: 0, stderr: expect.stringContaining(`Contract  ${CONTRACT}`) });
  moved = true;
  expect(await retry()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`is ${OTHER_CONTRACT}, not ${CONTRACT}`),
  });
  expect(await tao.mined()).toBe(1);
});

it('signs nothing on another chain than the pinned one', async () => {
  const { context, tao } = await visitor();
  await call(context, 'networks.pin', { chainId: 6179 });
  await expect(start(context, jobOf(tao.steps(1))).done).rejects.toMatchObject({ code: 'PIN_MISMATCH' });
  expect((await call(context, 'jobs.journal', {})).total).toBe(0);
});

it('signs no nonce that it has seen mined, even if registry and ledger agree on it', async () => {
  let forgetful = false;
  const { context, tao } = await visitor({
    production: false,
    rewrite(reply, request) {
      if (!forgetful) return reply;
      return request.includes('eth_getTransactionCount')
        ? '{"result":"0x0"}'
        : reply.replace(/"nonce":"\w+"/, '"nonce":"0x0"');
    },
  });
  await start(context, jobOf(tao.steps(1))).done;
  forgetful = true;
  await expect(start(context, jobOf(tao.steps(1))).done).rejects.toMatchObject({
    message: expect.stringContaining('counts 0 transactions'),
    remedy: expect.stringContaining('network pin --forget'),
  });
  expect((await call(context, 'jobs.journal', { search: 'setAttributeMetadata' })).total).toBe(1);
});

it('does not sign again while a node that counts the nonce as spent is late with the receipt', async () => {
  let late = 4;
  const { context, tao } = await visitor({
    production: false,
    rewrite: (reply, request) =>
      /eth_getTransaction(Receipt|ByHash)/.test(request) && late-- > 0 ? '{"result":null}' : reply,
  });
  const steps = tao.steps(1);
  await start(context, jobOf(steps)).done;
  expect(await tao.writes(steps)).toEqual([1]);
});

it('keeps waiting while the node that takes transactions has one that the ledger does not show', async () => {
  let sends = 0;
  const { context, tao } = await visitor({
    production: false,
    env: { TRUSTDESK_MINING_TIMEOUT: '24' },
    rewrite(reply, request) {
      if (request.includes('sendSigned') && ++sends === 5) void sandbox.faults();
      return request.includes('eth_getTransactionByHash') ? '{"result":null}' : reply;
    },
  });
  await sandbox.faults({ holdMining: true });
  expect((await start(context, jobOf(tao.steps(1))).done).state).toBe('done');
  expect(await tao.mined()).toBe(1);
});

it('opens a session with Authorisation v2 for the oldest APIs', async () => {
  const older = await startSandbox(new Workspace(), { versions: OLDER_VERSIONS });
  const context = await contextOf(older.workspace);
  const tao = await plantWriter(context, older);
  await older.plant({ policies: [{ address: tao.address, names: ['TSR:insertSchema'] }] });
  const schema = { type: 'object', required: ['grade'] };
  const bytesOf = (value: object) => `0x${Buffer.from(JSON.stringify(value)).toString('hex')}`;
  const args = { schemaId: computeSchemaId(schema), schema: bytesOf(schema), metadata: bytesOf({}) };
  const step = { ...tao.step(), call: { service: 'schemasRegistry', method: 'insertSchema', args } } as const;
  expect(await start(context, jobOf([step])).done).toMatchObject({ state: 'done', stage: 'visible' });
});
