import { randomBytes } from 'node:crypto';
import { sha256 } from 'ethers';
import { describe, expect, it } from 'vitest';
import { CORE_VERSIONS, GENERATIONS } from '@shared/network';
import { computeSchemaId } from '@trust/schemas/compute-id';
import { startSandbox } from '../support/sandbox';
import { clientOf, hex, walletOf, type Client } from './client';
import { coreClientOf } from './core-client';

/** The first four bytes of each topic, as computed from EBSI's contracts. */
const TOPICS = {
  revision: '0xad6e325b',
  revisionOf2023: '0x1f6ef0c8',
  coreRevision: '0x5d637d06',
  coreRevoked: '0xa688ea60',
  proxyAdded: '0x126e39ef',
  proxyRemoved: '0xf2b8a3a6',
  coreProxyUpdated: '0xe75ccde8',
  didInserted: '0x2c43613a',
  controllerAdded: '0xe986b457',
  coreSchemaInserted: '0x869a65a7',
  coreSchemaUpdated: '0x4ba7b703',
  policyGiven: '0x6b3f957c',
  policyTaken: '0xea1b2b27',
  corePolicyGiven: '0xc0967551',
  corePolicyTaken: '0x3343f8f7',
  committed: '0x407b16ad',
};

/** Without those of what was planted, whose sender is the zero address. */
async function logsOf({ ledger }: Pick<Client, 'ledger'>, filter = {}) {
  const { result } = await ledger('eth_getLogs', { fromBlock: '0x0', toBlock: 'latest', ...filter });
  const sent = [];
  for (const log of result) {
    if (Number((await ledger('eth_getTransactionByHash', log.transactionHash)).result.from) !== 0) sent.push(log);
  }
  return sent;
}
const kindsOf = (logs: any[]) => logs.map(({ topics }) => topics[0].slice(0, 10));

it("gives Core's events, by contract and topic", async () => {
  const sandbox = await startSandbox(undefined, { versions: CORE_VERSIONS });
  const client = coreClientOf(sandbox);
  const office = sandbox.supportOffice.organisation;
  const { tao, issuer } = await sandbox.chain();
  const issuers = await client.as(office, 'issuersRegistry', 'issuers-registry:write');
  const schemas = await client.as(office, 'schemasRegistry', 'schemas-registry:write');
  const policies = await client.as(office, 'policiesRegistry', 'policies-registry:write');
  const policy = [walletOf(tao.organisation).address, ['SchemasRegistry:insertSchema']];
  const revocation = [issuer.did, issuer.attributeId, 4, tao.did, tao.attributeId];

  await issuers.write('setAttributeMetadata', ...revocation);
  expect(await issuers.write('setAttributeMetadata', ...revocation)).toBe('AttributeAlreadyRevoked');
  await issuers.write('addIssuerProxy', tao.did, 'a');
  await issuers.write('updateIssuerProxy', tao.did, sha256(hex('a')), 'b');
  await issuers.write('removeIssuerProxy', tao.did, sha256(hex('b')));
  await (await client.as(office, 'didRegistry', 'did-registry:write')).write('addController', tao.did, office.did);
  await schemas.write('insertSchema', '0x01', hex('{}'), hex('{}'));
  await schemas.write('updateSchema', '0x01', hex('{ }'), hex('{}'));
  await policies.write('insertUserAttributes', ...policy);
  await policies.write('deleteUserAttributes', ...policy);
  await (await client.as(office, 'timestamp', 'timestamp:write')).write('commitTimestampHashes', sha256('0x'));

  expect(kindsOf(await logsOf(client))).toEqual([
    TOPICS.coreRevision,
    TOPICS.coreRevoked,
    TOPICS.proxyAdded,
    TOPICS.coreProxyUpdated,
    TOPICS.proxyRemoved,
    TOPICS.controllerAdded,
    TOPICS.coreSchemaInserted,
    TOPICS.coreSchemaUpdated,
    TOPICS.corePolicyGiven,
    TOPICS.corePolicyTaken,
    TOPICS.committed,
  ]);
  const [revision, ...others] = await logsOf(client, { address: issuers.to, topics: [null, issuer.attributeId] });
  const { abi } = await client.contractOf('issuersRegistry');
  expect(others).toHaveLength(1);
  expect(abi.parseLog(revision)?.args.toObject()).toMatchObject({
    did: issuer.did,
    issuerType: 4n,
    taoDid: tao.did,
    rootTaoDid: tao.rootTao,
    author: issuers.address,
  });
});

it('gives the legacy events, in the spelling of 2023 when asked to', async () => {
  const sandbox = await startSandbox();
  const client = clientOf(sandbox);
  const office = sandbox.supportOffice.organisation;
  const issuers = await client.as(office, 'issuersRegistry', 'tir_write');
  const schemas = await client.as(office, 'schemasRegistry', 'tsr_write');
  const policies = await client.as(office, 'policiesRegistry', 'tpr_write');
  const user = walletOf(await sandbox.register()).address;
  const reserve = () => {
    const [revisionId, attributeIdTao] = [hex(randomBytes(32)), sandbox.supportOffice.attributeId];
    return issuers.write('setAttributeMetadata', {
      did: office.did,
      revisionId,
      issuerType: 3,
      taoDid: office.did,
      attributeIdTao,
    });
  };
  const schema = hex('{"type":"null"}');

  await reserve();
  await policies.write('insertUserAttributes', { user, attributes: ['TSR:insertSchema'] });
  await policies.write('deleteUserAttribute', { user, attribute: 'TSR:insertSchema' });
  await sandbox.port.configure({ quirks2023: true });
  await reserve();
  await schemas.write('insertSchema', { schemaId: computeSchemaId({ type: 'null' }), schema, metadata: hex('{}') });

  const logs = await logsOf(client);
  expect(logs.pop().data).toContain(sha256(schema).slice(2));
  expect(kindsOf(logs)).toEqual([TOPICS.revision, TOPICS.policyGiven, TOPICS.policyTaken, TOPICS.revisionOf2023]);
});

describe.each(Object.entries(GENERATIONS))('the %s generation', (_name, versions) => {
  it('refuses a range over its limit, whether or not it has those blocks', async () => {
    const sandbox = await startSandbox(undefined, { versions });
    const { ledger } = clientOf(sandbox);
    const upTo = (last: number) => ledger('eth_getLogs', { fromBlock: '0x0', toBlock: `0x${last.toString(16)}` });

    expect(kindsOf((await upTo(5000)).result)).toContain(TOPICS.didInserted);
    expect((await upTo(5001)).error).toEqual({
      code: -32005,
      message: 'Requested range exceeds maximum RPC range limit',
    });
    await sandbox.faults({ maxLogRange: 10 });
    expect([(await upTo(10)).result, (await upTo(11)).error.code]).toEqual([expect.any(Array), -32005]);
    expect((await ledger('eth_getLogs', { blockHash: sha256('0x') })).error.message).toBe('Block not found');
  });
});
