import { randomBytes } from 'node:crypto';
import { Contract, id, JsonRpcProvider, Transaction } from 'ethers';
import fc from 'fast-check';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { allContracts } from '@ebsi/contracts/catalogue';
import { methodName } from '@ebsi/contracts/contract';
import { SANDBOX_CHAIN_ID, sandboxContractAddress } from '@ebsi/contracts/deployments';
import { signatureOf } from '@ebsi/contracts/codec';
import { startSandbox, type Accredited, type TestSandbox } from '../support/sandbox';
import { clientOf, hex, walletOf, type Client } from './client';

let sandbox: TestSandbox;
let client: Client;
let tao: Accredited;
let issuer: Accredited;
let token: string;
let writer: ReturnType<Client['writer']>;

beforeAll(async () => {
  sandbox = await startSandbox();
  client = clientOf(sandbox);
  ({ tao, issuer } = await sandbox.chain());
  token = await client.token(tao.organisation, 'tir_write');
  writer = client.writer('issuersRegistry', walletOf(tao.organisation), token);
});
afterEach(() => sandbox.faults());

const reservation = (change = {}) => ({
  did: issuer.did,
  revisionId: hex(randomBytes(32)),
  issuerType: 3,
  taoDid: tao.did,
  attributeIdTao: tao.attributeId,
  ...change,
});
const build = async (params = reservation()) => (await writer.build('setAttributeMetadata', params)).result;
const next = (nonce: string) => `0x${(Number(nonce) + 1).toString(16)}`;

describe('sendSignedTransaction', () => {
  it('refuses what does not add up, and spends no nonce on it', async () => {
    const unsigned = await build();
    const wallet = walletOf(tao.organisation);
    const good = await client.submissionOf(wallet, unsigned);
    const refusal = async (submission: object) => {
      const { status, body } = await client.rpc('issuersRegistry', token, 'sendSignedTransaction', submission);
      expect(status).toBe(400);
      return body.error.message;
    };
    const signed = async (change: object, signer = wallet) =>
      refusal(await client.submissionOf(signer, { ...unsigned, ...change }));
    const other = walletOf(issuer.organisation);
    expect(await refusal({ ...good, protocol: 'btc' })).toContain('params.0.protocol');
    expect(await refusal({ ...good, signedRawTransaction: '0x01c0' })).toContain('Only type 0');
    expect(await refusal({ ...good, unsignedTransaction: { ...unsigned, nonce: '0x9' } })).toContain(
      'does not match with the signedRaw',
    );
    expect(await signed({}, other)).toContain('does not match with unsignedTransaction.from');
    expect(await signed({ chainId: '0x1823' })).toContain('params.0.v');
    expect(await signed({ to: other.address })).toContain('Invalid unsignedTransaction.to');
    expect(await signed({ data: '0x12345678' })).toBe('Invalid unsignedTransaction.data');
    expect(await signed({ from: other.address }, other)).toBe(
      `The DID ${tao.did} is not controlled by the address ${other.address}`,
    );
    expect(await signed({ value: '0x1' })).toContain('exceeds account balance');
    expect(await signed({ gasLimit: '0x1' })).toContain('Intrinsic gas');
    expect((await build()).nonce).toBe(unsigned.nonce);
  });

  it('mines a doomed call, which spends its nonce and leaves nothing', async () => {
    const doomed = await build(reservation({ issuerType: 1 }));
    expect(doomed.gasLimit).toBe('0x1000000');
    const { result: receipt } = await client.ledger('eth_getTransactionReceipt', (await writer.send(doomed)).result);
    expect(receipt).toMatchObject({ status: '0x0', logs: [], revertReason: expect.stringMatching(/^0x08c379a0/) });
    expect((await writer.send(doomed)).error).toEqual({ code: -32001, message: 'Nonce too low' });
  });

  it('holds a transaction back until the gap before its nonce is filled', async () => {
    const first = await build();
    const second = { ...(await build()), nonce: next(first.nonce) };
    const { result: hash } = await writer.send(second);
    expect(await client.outcomeOf(hash)).toBe('pending');
    expect((await writer.send(second)).error.message).toBe('Known transaction');
    await writer.send(first);
    expect(await client.outcomeOf(hash)).toBe('ok');
  });
});

describe('the Ledger API', () => {
  it("serves ethers' provider: receipts, blocks, logs and views", async () => {
    const provider = new JsonRpcProvider(`${sandbox.url('ledger')}/blockchains/besu`);
    sandbox.workspace.cleanups.push(() => provider.destroy());
    const params = reservation();
    const { result: hash } = await writer.send(await build(params));
    expect((await provider.getNetwork()).chainId).toBe(BigInt(SANDBOX_CHAIN_ID));
    const receipt = (await provider.getTransactionReceipt(hash))!;
    expect((await receipt.getBlock()).transactions).toEqual([hash]);
    expect(Transaction.from((await provider.getTransaction(hash))!).from).toBe(walletOf(tao.organisation).address);
    const topics = [id('AddAttributeRevision(string,bytes32,bytes32,uint8)'), params.revisionId];
    expect(await provider.getLogs({ fromBlock: 0, topics })).toMatchObject([{ transactionHash: hash }]);
    const dids = new Contract(
      sandboxContractAddress('didRegistry', 'v5'),
      ['function checkController(string, address) view returns (bool)'],
      provider,
    );
    expect(await dids.checkController!(tao.did, receipt.from)).toBe(true);
    await expect(dids.checkController!('did:ebsi:z', receipt.from)).rejects.toThrow("did doesn't exist");
  });

  it('reports errors with HTTP 200, and drops a request without an id', async () => {
    const url = `${sandbox.baseUrl}/ledger/v3/blockchains/besu`;
    const request = (method: string, id?: number, params: unknown[] = []) => ({ jsonrpc: '2.0', id, method, params });
    const batch = [
      request('eth_gasPrice', 1),
      request('eth_chainId'),
      request('eth_getBlockByHash', 3, ['0x1']),
      request('eth_sendRawTransaction', 4),
    ];
    const { status, body } = await client.post(url, batch);
    expect([status, ...body.map(({ error }: any) => error.code)]).toEqual([200, -32601, -32602, -32600]);
    expect((await client.post(url, Array(1025).fill(batch[0]))).body.error.code).toBe(-32005);
    expect(await client.request(url, { method: 'POST', body: '{' })).toMatchObject({
      status: 400,
      body: { error: { code: -32700 } },
    });
  });

  it('takes raw transactions by the rules of 2023', async () => {
    await sandbox.port.configure({ quirks2023: true });
    const { signedRawTransaction } = await client.submissionOf(walletOf(tao.organisation), await build());
    const { result: hash } = await client.ledger('eth_sendRawTransaction', signedRawTransaction);
    await sandbox.port.configure({ quirks2023: false });
    expect(await client.outcomeOf(hash)).toBe('ok');
  });
});

describe('injected faults', () => {
  const listing = () =>
    client.get('issuersRegistry', '/issuers').then(
      ({ status }) => status,
      () => 'dropped',
    );

  it('meet the requests that match, so often', async () => {
    await sandbox.faults({
      requests: [
        { answer: 429, match: '/issuers', every: 2, times: 2 },
        { answer: 'drop', times: 1 },
      ],
    });
    const outcomes: unknown[] = [];
    const counts = await sandbox.countRequests(async () => {
      for (let turn = 0; turn < 6; turn++) outcomes.push(await listing());
    });
    expect(outcomes).toEqual(['dropped', 429, 200, 429, 200, 200]);
    expect(counts).toEqual({ 'GET /trusted-issuers-registry/v5/issuers': 6 });
  });

  it('delay an answer, or withhold it', async () => {
    await sandbox.faults({ latencyMs: 100, requests: [{ answer: 'hang', match: '/policies' }] });
    const started = performance.now();
    await listing();
    expect(performance.now() - started).toBeGreaterThan(95);
    await expect(
      fetch(`${sandbox.url('policiesRegistry')}/policies`, { signal: AbortSignal.timeout(300) }),
    ).rejects.toThrow('timeout');
  });

  it('lose a reply after the work is done, or the transaction after its hash is given', async () => {
    const unsigned = await build();
    await sandbox.faults({ dropTransactions: 1 });
    const { result: hash } = await writer.send(unsigned);
    expect((await client.ledger('eth_getTransactionByHash', hash)).result).toBeNull();
    await sandbox.faults({ requests: [{ answer: 'drop-reply', match: 'sendSignedTransaction' }] });
    await expect(writer.send(unsigned)).rejects.toThrow();
    expect(await client.outcomeOf(hash)).toBe('ok');
  });

  it('hold mining, and let reads lag behind it', async () => {
    const params = reservation();
    const shown = async () =>
      (await client.get('issuersRegistry', `/issuers/${issuer.did}/attributes/${params.revisionId}`)).status;
    await sandbox.faults({ holdMining: true });
    const { result: hash } = await writer.send(await build(params));
    expect(await client.outcomeOf(hash)).toBe('pending');
    await sandbox.faults({ readLagMs: 60_000 });
    expect([await client.outcomeOf(hash), await shown()]).toEqual(['ok', 404]);
    await sandbox.faults();
    expect(await shown()).toBe(200);

    await sandbox.faults({ miningDelayMs: 50 });
    const { result: delayed } = await writer.send(await build());
    await expect.poll(() => client.outcomeOf(delayed)).toBe('ok');
  });

  it.each(['data', 'to', 'chainId', 'nonce', 'value', 'from'] as const)(
    'alter the %s of a built transaction',
    async (field) => {
      const params = reservation();
      const honest = await build(params);
      await sandbox.faults({ alterBuilt: field });
      const altered = await build(params);
      expect(Object.keys(honest).filter((name) => honest[name] !== altered[name])).toEqual([field]);
    },
  );
});

it('answers no request with an internal error', async () => {
  const { organisation } = sandbox.supportOffice;
  const from = walletOf(organisation).address;
  const services = {
    issuersRegistry: 'tir_write',
    didRegistry: 'didr_write',
    schemasRegistry: 'tsr_write',
    policiesRegistry: 'tpr_write',
    timestamp: 'timestamp_write',
  };
  const plausible: Record<string, unknown[]> = {
    string: [tao.did, organisation.did, '', 'authentication', '{}', from, 'sha2-256', '\u0000', '\ud800'],
    bytes: ['0x', hex('{}'), hex('{"$ref":"#/a"}'), hex(randomBytes(32)), hex(randomBytes(64))],
    bytes32: [tao.attributeId, hex(Buffer.alloc(32))],
    bool: [true, false],
    address: [from],
  };
  const valueOf = (type: string): fc.Arbitrary<unknown> =>
    type.endsWith('[]')
      ? fc.array(valueOf(type.slice(0, -2)), { maxLength: 2 })
      : fc.oneof(
          { weight: 12, arbitrary: fc.constantFrom(...(plausible[type] ?? [0, 1, 3, '9'.repeat(77), '9'.repeat(78)])) },
          fc.jsonValue(),
        );
  for (const [service, scope] of Object.entries(services) as [keyof typeof services, string][]) {
    const bearer = await client.token(organisation, scope);
    const { methods } = allContracts.find(
      (known) => known.service === service && known.version === sandbox.versions[service],
    )!;
    const calls = methods.map((method) =>
      fc.tuple(
        fc.constant(methodName(method)),
        fc.record(Object.fromEntries(signatureOf(method).inputs.map(({ name, type }) => [name, valueOf(type)]))),
      ),
    );
    await fc.assert(
      fc.asyncProperty(fc.oneof(...calls), async ([method, params]) => {
        expect((await client.rpc(service, bearer, method, { from, ...params })).status).toBeLessThan(500);
      }),
    );
  }
  const methods = [
    'eth_call',
    'eth_getLogs',
    'eth_getBlockByNumber',
    'eth_getTransactionCount',
    'eth_getTransactionByHash',
  ];
  const filter = fc.record({
    fromBlock: fc.constantFrom('0xffff', 'earliest', 1),
    toBlock: fc.constantFrom('0x0', 'latest'),
    topics: fc.jsonValue(),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...methods),
      fc.array(fc.oneof(fc.jsonValue(), filter), { maxLength: 2 }),
      async (method, params) => {
        expect(await client.ledger(method, ...params)).toHaveProperty('jsonrpc');
      },
    ),
  );
});
