import { randomBytes, randomUUID } from 'node:crypto';
import { sha256, TypedDataEncoder, ZeroHash } from 'ethers';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { coreAttributeId } from '@ebsi/attribute-ids';
import { SANDBOX_CHAIN_ID } from '@ebsi/contracts/deployments';
import { referencesOf } from '@ebsi/references';
import { PLAIN_BASE_DOCUMENT } from '@sandbox/contracts/did/record';
import { CORE_VERSIONS, serviceUrl } from '@shared/network';
import { createOnboarding } from '@trust/create/accreditation';
import { pointOf } from '@trust/keys/jwk';
import { inDays, Organisation, startSandbox, type Accredited, type TestSandbox } from '../support/sandbox';
import { hex, now, walletOf } from './client';
import { coreClientOf, selfAttestation, type CoreClient } from './core-client';

const [ROOT, TAO, TI, REVOKED] = [1, 2, 3, 4];
const WRITE = 'issuers-registry:write';

let sandbox: TestSandbox;
let client: CoreClient;
let root: Accredited;
let tao: Accredited;
let issuer: Accredited;

beforeAll(async () => {
  sandbox = await startSandbox(undefined, { versions: CORE_VERSIONS });
  client = coreClientOf(sandbox);
  ({ root, tao, issuer } = await sandbox.chain());
});
afterEach(() => sandbox.faults());

const salt = () => hex(randomBytes(32));
const issuersAs = ({ organisation }: Pick<Accredited, 'organisation'>) =>
  client.as(organisation, 'issuersRegistry', WRITE);
const metadata = (did: string, id: string, type: number, parent: Accredited) =>
  ['setAttributeMetadata', did, id, type, parent.did, parent.attributeId] as const;
const keyOf = ({ secp256k1 }: Organisation) => [secp256k1.thumbprint, hex(pointOf(secp256k1.publicJwk)), true];
const attributeAt = async (node: CoreClient, { did, attributeId }: Pick<Accredited, 'did' | 'attributeId'>) =>
  (await node.read('issuersRegistry', `/issuers/${did}/attributes/${attributeId}`)).attribute;
const clientAt = (node: Pick<TestSandbox, 'baseUrl' | 'versions'>) =>
  coreClientOf({ ...sandbox, ...node, url: (service) => serviceUrl(node, service) });

describe('access tokens', () => {
  it('are given for a self-attestation, with scopes that combine', async () => {
    const scope = `${WRITE} timestamp:write`;
    expect(await client.askToken(tao.organisation, scope)).toMatchObject({
      token_type: 'Bearer',
      expires_in: 7200,
      scope: `openid ${scope}`,
    });
  });

  it('are refused with the reason', async () => {
    const refusal = async (request: object, scope = WRITE) => {
      const { error, error_description: reason } = await client.askToken(tao.organisation, scope, request);
      return `${error}: ${reason}`;
    };
    const nonce = randomUUID();
    await client.askToken(tao.organisation, WRITE, { claims: { nonce } });

    expect(await refusal({ claims: { nonce } })).toContain('already been used');
    expect(await refusal({ claims: { aud: sandbox.baseUrl } })).toContain('expected audience');
    expect(await refusal({ claims: { exp: now() + 3600 } })).toContain('more than 5 minutes');
    expect(await refusal({ form: { presentation_submission: '{}' } })).toContain('not supported');
    expect(await refusal({ form: { vp_token: 'ey.ey.x' } })).toContain('must be a JSON object');
    expect(await refusal({ form: { grant_type: 'password' } })).toMatch(/^unsupported_grant_type/);
    expect(await refusal({ credential: await selfAttestation(tao.organisation) })).toContain('capabilityInvocation');
    expect(await refusal({ credential: await selfAttestation(root.organisation.es256k) })).toContain('from the holder');
    expect(await refusal({}, 'tir_write')).toMatch(/^invalid_scope/);
    expect(await refusal({}, `${WRITE} did-registry:invite`)).toContain('requested alone');
  });

  it('must cover the contract, and come from the node that is asked', async () => {
    const writer = await issuersAs(tao);
    const [method, ...args] = metadata(issuer.did, salt(), TI, tao);
    const raw = await writer.sign(method, args);
    const weak = await client.askToken(tao.organisation, 'timestamp:write');
    const foreign = await clientAt(await sandbox.addNode()).askToken(tao.organisation, WRITE);

    expect(await writer.send(raw, '')).toContain('Missing or invalid access token');
    expect(await writer.send(raw, weak.access_token)).toContain(`requires an access token with the scope '${WRITE}'`);
    expect(await writer.send(raw, foreign.access_token)).toContain('another node issued it');
    expect(await writer.send(raw)).toBe('ok');
  });

  it('name the proxy that stands before the node, as its links do', async () => {
    const headers = { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'node.example' };
    const aud = 'https://node.example/v1/auth';

    expect((await client.get('authorisation', '/.well-known/openid-configuration', headers)).body.issuer).toBe(aud);
    expect((await client.askToken(tao.organisation, WRITE, {}, headers)).error_description).toContain(aud);
    expect(await client.askToken(tao.organisation, WRITE, { claims: { aud } }, headers)).toHaveProperty('access_token');
    expect((await client.get('issuersRegistry', '/issuers', headers)).body.self).toMatch('https://node.example/v1/');
  });
});

describe('the DID registry', () => {
  it('registers an invited DID with the key that asked, and no other', async () => {
    const [college, stranger] = [new Organisation(randomUUID()), new Organisation(randomUUID())];
    const credential = await createOnboarding(tao.organisation, {
      references: referencesOf(sandbox),
      subject: college.did,
      issuerAttributeId: tao.attributeId,
      issuedAt: inDays(-1),
      expiresAt: inDays(9),
    });
    const header = { jwk: college.secp256k1.publicJwk };
    const { write } = await client.as(college, 'didRegistry', 'did-registry:invite', { credential, header });
    const insert = (did: string, holder: Organisation, notAfter = now() + 1000) =>
      write('insertDidDocument', did, PLAIN_BASE_DOCUMENT, ...keyOf(holder), now() - 100, notAfter);

    expect(await insert(college.did, stranger)).toContain('not the key of the access token');
    expect(await insert(stranger.did, college)).toContain("sub doesn't match");
    expect(await insert(college.did, college, now() - 10)).toBe('InvalidDates');
    expect(await insert(college.did, college)).toBe('ok');
    expect(await insert(college.did, college)).toBe('DidAlreadyExists');
    expect(await write('updateBaseDocument', college.did, '{}')).toContain("scope 'did-registry:write'");
  });

  it('moves control to the new key at once when a key is rolled', async () => {
    const [owner, next] = [await sandbox.register(), new Organisation(randomUUID())];
    const { write } = await client.as(owner, 'didRegistry', 'did-registry:write');
    const roll = (notBefore: number) =>
      write('rollVerificationMethod', [owner.did, ...keyOf(next), notBefore, now() + 999, keyOf(owner)[0], 60]);
    const { to, abi } = await client.contractOf('didRegistry');
    const controls = async (holder: Organisation) => {
      const data = abi.encodeFunctionData('checkController', [owner.did, walletOf(holder).address]);
      return Number((await client.ledger('eth_call', { to, data }, 'latest')).result);
    };

    expect(await write('revokeController', owner.did, owner.did)).toBe('CannotRemoveLastController');
    expect(await write('updateBaseDocument', tao.did, '{}')).toBe('NotControllerNorAuthorisedForPolicy');
    expect(await roll(now() + 100)).toBe('InvalidDates');
    expect(await roll(now() - 1)).toBe('ok');
    expect([await controls(owner), await controls(next)]).toEqual([0, 1]);
  });
});

describe('the issuers registry', () => {
  it('takes a salt, and from then on only the stored id', async () => {
    const [accreditor, subject] = [await issuersAs(tao), await issuersAs(issuer)];
    const { did } = issuer;
    const given = salt();
    const attributeId = `0x${coreAttributeId(did, given).replace('0x', '')}`;

    expect(await accreditor.write(...metadata(did, given, TI, tao))).toBe('ok');
    expect(await accreditor.write(...metadata(did, given, REVOKED, tao))).toBe('RevisionAlreadyStored');
    expect(await subject.write('setAttributeData', did, given, hex('body'))).toBe('AttributeNotFound');
    expect(await accreditor.write('setAttributeData', did, attributeId, hex('body'))).toBe('NotTheIssuerItself');
    expect(await subject.write('setAttributeData', did, attributeId, hex('body'))).toBe('ok');
    expect(await attributeAt(client, { did, attributeId })).toMatchObject({
      body: 'body',
      issuerType: 'TI',
      parentAttributeId: tao.attributeId.slice(2),
      rootTao: root.did,
    });
  });

  it('keeps a revocation final, and stops the chain below it without changing it', async () => {
    const middle = await sandbox.accredit(root, { role: 'TAO' });
    const lower = await sandbox.accredit(middle, { role: 'TAO' });
    const { write } = await issuersAs(root);

    expect(await write(...metadata(middle.did, middle.attributeId, REVOKED, root))).toBe('ok');
    expect(await write(...metadata(middle.did, middle.attributeId, TAO, root))).toBe('AttributeAlreadyRevoked');
    expect((await attributeAt(client, lower)).issuerType).toBe('TAO');
    expect(await (await issuersAs(lower)).rehearse(...metadata(issuer.did, salt(), TI, lower))).toBe(
      'TrustChainBroken',
    );
  });

  it('says in a trial call who may not', async () => {
    const { rehearse } = await issuersAs(tao);
    const sibling = await sandbox.accredit(root);
    const foreign = (await sandbox.chain()).issuer;
    const office = await issuersAs(sandbox.supportOffice);

    expect(await rehearse(...metadata(tao.did, salt(), ROOT, tao))).toBe('PolicyAttributeMissing');
    expect(await office.rehearse(...metadata(tao.did, salt(), ROOT, tao))).toBe('ok');
    expect(await rehearse(...metadata(issuer.did, salt(), TI, root))).toBe('PolicyNotTaoOrRootTao');
    expect(await rehearse(...metadata(issuer.did, salt(), REVOKED, tao))).toBe('InvalidIssuerType');
    expect(await rehearse(...metadata(sibling.did, sibling.attributeId, REVOKED, tao))).toBe(
      'PolicyNotTaoOrRootTaoOfDid',
    );
    expect(await office.rehearse(...metadata(foreign.did, foreign.attributeId, REVOKED, tao))).toBe(
      'PolicyRootTaoDiffers',
    );
    expect(await rehearse(...metadata(issuer.did, issuer.attributeId, REVOKED, tao))).toBe('ok');
    expect((await attributeAt(client, issuer)).issuerType).toBe('TI');
  });

  it('gives an updated proxy another id', async () => {
    const { write } = await issuersAs(issuer);
    const [before, after] = ['{"prefix":"https://a.example"}', '{"prefix":"https://b.example"}'];

    expect(await write('addIssuerProxy', issuer.did, before)).toBe('ok');
    expect(await write('addIssuerProxy', issuer.did, before)).toBe('ProxyAlreadyStored');
    expect(await write('addIssuerProxy', tao.did, before)).toBe('PolicyNotControllerOfDid');
    expect(await write('updateIssuerProxy', issuer.did, sha256(hex(before)), after)).toBe('ok');
    expect(await write('removeIssuerProxy', issuer.did, sha256(hex(before)))).toBe('ProxyIdUnknownOrOld');
    expect((await client.read('issuersRegistry', `/issuers/${issuer.did}/proxies`)).items).toMatchObject([
      { proxyId: sha256(hex(after)) },
    ]);
  });
});

it('lets a policy holder register schemas, and makes an old revision the latest again', async () => {
  const office = sandbox.supportOffice.organisation;
  const registrar = await sandbox.register();
  const { write, address } = await client.as(registrar, 'schemasRegistry', 'schemas-registry:write');
  const policies = await client.as(office, 'policiesRegistry', 'policies-registry:write');
  const id = salt();
  const send = (method: string, title: string) => write(method, id, hex(JSON.stringify({ title })), hex('{}'));

  expect(await send('insertSchema', 'one')).toBe('PolicyAttributeMissing');
  const held = ['SchemasRegistry:insertSchema', 'SchemasRegistry:updateSchema'];
  expect(await policies.write('insertUserAttributes', address, held)).toBe('ok');
  expect(await send('updateSchema', 'one')).toBe('SchemaNotFound');
  expect(await send('insertSchema', 'one')).toBe('ok');
  for (const title of ['two', 'one']) expect(await send('updateSchema', title)).toBe('ok');
  expect(await client.read('schemasRegistry', `/schemas/${id}`)).toEqual({ title: 'one' });
  expect((await client.read('schemasRegistry', `/schemas/${id}/revisions`)).total).toBe(2);
});

it('takes a hash five blocks after its commitment, from the same sender', async () => {
  const { write, rehearse, address, to } = await client.as(tao.organisation, 'timestamp', 'timestamp:write');
  const other = await client.as(root.organisation, 'timestamp', 'timestamp:write');
  const hash = sha256(hex('abc'));
  const reveal = { hashAlgorithmIds: [0], hashValues: [hash], timestampData: [], salt: salt() };
  const fields =
    'uint256 chainId,address verifyingContract,address committedBy,uint256[] hashAlgorithmIds,bytes[] hashValues,bytes[] timestampData,bytes32 salt';
  const TimestampCommitment = fields
    .split(',')
    .map((field) => ({ type: field.split(' ')[0]!, name: field.split(' ')[1]! }));
  const commitment = TypedDataEncoder.from({ TimestampCommitment }).hash({
    chainId: SANDBOX_CHAIN_ID,
    verifyingContract: to,
    committedBy: address,
    ...reveal,
  });
  const call = ['timestampHashes', ...Object.values(reveal)] as [string, ...unknown[]];
  await sandbox.faults({ blockPeriodMs: Number.MAX_SAFE_INTEGER });

  expect(await write('commitTimestampHashes', ZeroHash)).toBe('CommitmentEmpty');
  expect(await rehearse(...call)).toBe('CommitmentUnknown');
  expect(await write('commitTimestampHashes', commitment)).toBe('ok');
  expect(await write('commitTimestampHashes', commitment)).toBe('CommitmentExists');
  expect(await other.write(...call)).toBe('CommitmentUnknown');
  for (const outcome of ['CommitmentNotMatured', 'CommitmentNotMatured', 'ok'])
    expect(await write(...call)).toBe(outcome);
  expect(await client.read('timestamp', `/hashes/${hash}`)).toMatchObject({ timestampedBy: address });
});

it('charges for gas where it has a price', async () => {
  const payer = await sandbox.accredit(tao);
  const { sign, send, address } = await issuersAs(payer);
  const add = async (gasPrice: number) => send(await sign('addIssuerProxy', [payer.did, '{}'], { gasPrice }));
  await sandbox.faults({ gasPriceWei: 7, startingBalanceWei: 0 });

  expect((await client.ledger('eth_gasPrice')).result).toBe('0x7');
  expect(await add(6)).toContain('below configured minimum');
  expect(await add(7)).toContain('exceeds account balance');
  await sandbox.plant({ balances: [{ address, wei: 7e6 }] });
  expect(await add(7)).toBe('ok');
  const left = Number((await client.ledger('eth_getBalance', address, 'latest')).result);
  expect([left > 0, left < 7e6, left % 7]).toEqual([true, true, 0]);
});

it('refuses requests over the rate limit, and names no time to wait', async () => {
  await sandbox.faults({ requestsPerSecond: 2 });
  const replies = await Promise.all(Array.from({ length: 12 }, () => client.request(`${sandbox.baseUrl}/v1/alive`)));
  const refused = replies.filter(({ status }) => status === 429);

  expect(refused.length).toBeGreaterThan(0);
  expect(refused.length).toBeLessThan(11);
  expect(refused.some(({ headers }) => headers.has('retry-after'))).toBe(false);
});

it('has further nodes that lag or hide a revocation', async () => {
  const doomed = await sandbox.accredit(tao);
  const [slow, liar] = [
    await sandbox.addNode({ readLagMs: 600_000 }),
    await sandbox.addNode({ hideRevocations: true }),
  ];
  const typeAt = async (node: typeof slow) => (await attributeAt(clientAt(node), doomed)).issuerType;
  const headAt = async (node: CoreClient) => Number((await node.ledger('eth_blockNumber')).result);

  expect(await (await issuersAs(tao)).write(...metadata(doomed.did, doomed.attributeId, REVOKED, tao))).toBe('ok');

  expect([(await attributeAt(client, doomed)).issuerType, await typeAt(slow), await typeAt(liar)]).toEqual([
    'Revoked',
    'TI',
    'TI',
  ]);
  const head = await headAt(client);
  expect(await headAt(clientAt(slow))).toBeLessThan(head);
  expect(await headAt(clientAt(liar))).toBeGreaterThanOrEqual(head);
  await slow.faults();
  await expect.poll(() => typeAt(slow)).toBe('Revoked');
});

it('describes its routes, and can list a function that differs', async () => {
  const url = `${sandbox.baseUrl}/v1/openapi.json`;
  const { paths } = (await client.request(url, { headers: { accept: 'application/openapi+json' } })).body;
  const inputs = async () =>
    (await client.contractOf('issuersRegistry')).abi.getFunction('setAttributeData')?.inputs.length;

  expect(paths).toMatchObject({ '/v1/ledger': { post: {} }, '/v1/did-registry/identifiers/{did}': { get: {} } });
  expect((await client.request(url, { headers: { accept: 'application/json' } })).status).toBe(406);
  expect(await inputs()).toBe(3);
  await sandbox.faults({ alterAbi: 'setAttributeData' });
  expect(await inputs()).toBe(4);
});
