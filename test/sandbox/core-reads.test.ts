import { Interface } from 'ethers';
import { beforeAll, expect, it } from 'vitest';
import { coreRevisionId } from '@ebsi/attribute-ids';
import { CORE_VERSIONS } from '@shared/network';
import { computeSchemaId } from '@trust/schemas/compute-id';
import { CORE_SCHEMA_IDS } from '@trust/schemas/ids';
import { startSandbox, type Accredited, type Organisation, type TestSandbox } from '../support/sandbox';
import { clientOf, walletOf, type Client } from './client';

let sandbox: TestSandbox;
let client: Client;
let chain: Record<'root' | 'tao' | 'issuer', Accredited>;

beforeAll(async () => {
  sandbox = await startSandbox(undefined, { versions: CORE_VERSIONS });
  client = clientOf(sandbox);
  chain = await sandbox.chain();
});

const attributePath = ({ did, attributeId }: Accredited) => `/issuers/${did}/attributes/${attributeId.slice(2)}`;

it('serves Core alone', async () => {
  expect((await client.request(`${sandbox.baseUrl}/v1/alive`)).body).toEqual({ health_global: 1 });
  for (const path of [
    'did-registry/v5/identifiers',
    'trusted-issuers-registry/v5/issuers',
    'v1/track-and-trace/documents',
  ]) {
    expect((await client.request(`${sandbox.baseUrl}/${path}`)).status).toBe(404);
  }
});

it('derives ids from the salt, and records each parent', async () => {
  const { did, attributeId } = chain.issuer;
  const { attribute } = await client.read('issuersRegistry', attributePath(chain.issuer));
  const { credentialSubject } = JSON.parse(Buffer.from(attribute.body.split('.')[1], 'base64url').toString()).vc;

  expect(`0x${coreRevisionId(did, credentialSubject.reservedAttributeId, 0)}`).toBe(attributeId);
  expect(attribute.hash).toBe(coreRevisionId(did, attributeId, 1, Buffer.from(attribute.body)));
  expect(`0x${attribute.parentAttributeId}`).toBe(chain.tao.attributeId);
});

it('lists a revocation as a third revision', async () => {
  const issuer = await sandbox.accredit(chain.tao);
  await sandbox.revoke(issuer);

  const { items } = await client.read('issuersRegistry', `${attributePath(issuer)}/revisions`);
  const revisions = await Promise.all(items.map(async ({ href }: any) => (await client.request(href)).body.attribute));

  expect(revisions.map(({ issuerType, body }) => [issuerType, body !== ''])).toEqual([
    ['TI', false],
    ['TI', true],
    ['Revoked', false],
  ]);
});

it('holds the attestation schema whose text hashes to the recorded id', async () => {
  const schema = await client.read('schemasRegistry', `/schemas/${CORE_SCHEMA_IDS.attestation}`);
  expect(computeSchemaId(schema, 'plain')).toBe(CORE_SCHEMA_IDS.attestation);
});

it('passes a status list through its proxy', async () => {
  const { url } = await sandbox.statusList(chain.issuer.organisation);
  expect(await client.request(url)).toMatchObject({ status: 200, body: expect.stringMatching(/^ey/) });
});

it('answers checkPolicy on the ledger', async () => {
  const { policiesRegistryContract: to } = await client.read('didRegistry', '/details');
  const abi = new Interface(['function checkPolicy(string, address) returns (bool)']);
  const holds = async ({ organisation }: { organisation: Organisation }) => {
    const data = abi.encodeFunctionData('checkPolicy', [
      'IssuersRegistry:setAttributeMetadata',
      walletOf(organisation).address,
    ]);
    return Number((await client.ledger('eth_call', { to, data }, 'latest')).result);
  };
  expect([await holds(sandbox.supportOffice), await holds(chain.root)]).toEqual([1, 0]);
});
