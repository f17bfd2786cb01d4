import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { AbiCoder, sha256, toUtf8Bytes, ZeroHash } from 'ethers';
import { beforeAll, describe, expect, it } from 'vitest';
import { CURRENT_VERSIONS, OLDER_VERSIONS } from '@shared/network';
import { startSandbox, type Accredited, type Position, type TestSandbox } from '../support/sandbox';
import { clientOf, hex, type Client } from './client';

const [ROOT_TAO, TAO, TI, REVOKED] = [1, 2, 3, 4];
const newId = () => hex(randomBytes(32));
const hashOf = (text: string) => sha256(toUtf8Bytes(text));

describe.each([
  ['v5', CURRENT_VERSIONS],
  ['v4', OLDER_VERSIONS],
])('Trusted Issuers Registry %s', (version, versions) => {
  const newer = version === 'v5';
  let sandbox: TestSandbox;
  let client: Client;

  beforeAll(async () => {
    sandbox = await startSandbox(undefined, { versions });
    client = clientOf(sandbox);
  });

  const as = ({ organisation }: Position) => client.as(organisation, 'issuersRegistry', 'tir_write');
  const read = (path: string) => client.read('issuersRegistry', `/issuers${path}`);
  const latest = async ({ did, attributeId }: Pick<Accredited, 'did' | 'attributeId'>) =>
    (await read(`/${did}/attributes/${attributeId}`)).attribute;
  const under = ({ organisation, attributeId }: Position) => ({
    taoDid: organisation.did,
    taoAttributeId: attributeId,
  });
  const set = async (
    by: Position,
    { did, attributeId }: Pick<Accredited, 'did' | 'attributeId'>,
    issuerType: number,
    parent = by,
  ) => (await as(by)).write('setAttributeMetadata', { did, attributeId, issuerType, ...under(parent) });

  describe('setAttributeMetadata', () => {
    it('lets only a holder of the policy make a RootTAO', async () => {
      const { root } = await sandbox.chain();
      const next = { did: (await sandbox.register()).did, attributeId: newId() };
      expect(await set(root, next, ROOT_TAO)).toBe(
        "Policy error: sender doesn't have the attribute TIR:setAttributeMetadata",
      );
      expect(await set(sandbox.supportOffice, next, ROOT_TAO)).toBe('ok');
      expect(await latest(next)).toEqual({
        hash: next.attributeId.slice(2),
        body: '',
        issuerType: 'RootTAO',
        tao: next.did,
        rootTao: next.did,
      });
    });

    it('needs a live TAO attribute that the sender controls', async () => {
      const { root, tao, issuer } = await sandbox.chain();
      const next = { did: issuer.did, attributeId: newId() };
      expect(await set(issuer, next, TI)).toContain('sender is not TAO/RootTao it');
      expect(await set(issuer, next, TI, tao)).toContain('sender is not TAO/RootTao it');
      expect(await set(tao, next, TI, { ...tao, attributeId: root.attributeId })).toMatch(
        newer ? /has not been found/ : /not link to DID/,
      );
      expect(await set(tao, { ...next, attributeId: tao.attributeId }, TI)).toMatch(
        newer ? /already stored/ : /not link to DID/,
      );
      expect(await set(tao, next, 0)).toBe(newer ? 'invalid issuerType' : '0x4e487b71');
      expect(await set(tao, next, 5)).toContain('params.0.issuerType');
    });

    it('lets the granting TAO or its root revoke, and never cascades', async () => {
      const { root, tao } = await sandbox.chain();
      const regional = await sandbox.accredit(tao, { role: 'TAO' });
      const issuer = await sandbox.accredit(regional);
      expect(await set(tao, issuer, REVOKED)).toContain(`not TAO/RootTao of current did ${issuer.did}`);
      expect(await set(root, tao, REVOKED)).toBe('ok');
      expect(await latest(regional)).toMatchObject({ issuerType: 'TAO', body: regional.revision.body });
      expect(await set(regional, { did: issuer.did, attributeId: newId() }, TI)).toBe('ok');
      expect(await set(root, issuer, REVOKED)).toBe('ok');
      expect(await latest(issuer)).toMatchObject({ issuerType: 'Revoked', body: '', tao: root.did });
    });

    it("acts on a later revision's id in v5, and silently does nothing in v4", async () => {
      const { tao, issuer } = await sandbox.chain();
      const before = hashOf(issuer.revision.body);
      expect(await set(tao, { ...issuer, attributeId: before }, REVOKED)).toBe('ok');
      const { issuerType, hash } = await latest(issuer);
      expect(issuerType).toBe(newer ? 'Revoked' : 'TI');
      const { timestamp } = (await client.ledger('eth_getBlockByNumber', 'latest', false)).result;
      const seed = AbiCoder.defaultAbiCoder().encode(['uint256', 'string', 'bytes32'], [timestamp, issuer.did, before]);
      expect(`0x${hash}`).toBe(newer ? sha256(seed) : before);
    });
  });

  it('stores any new bytes for the subject alone, and keeps the type', async () => {
    const { tao, issuer } = await sandbox.chain();
    const data = { did: issuer.did, attributeId: issuer.attributeId, attributeData: hex('not a token') };
    const own = await as(issuer);
    expect(await (await as(sandbox.supportOffice)).write('setAttributeData', data)).toBe('Not the issuer itself');
    expect(await own.write('setAttributeData', { ...data, attributeId: tao.attributeId })).toMatch(
      newer ? /does not relate/ : /not link/,
    );
    expect(await set(tao, issuer, REVOKED)).toBe('ok');
    expect(await own.write('setAttributeData', { ...data, attributeData: hex(issuer.revision.body) })).toBe(
      'revision already stored',
    );
    expect(await own.write('setAttributeData', data)).toBe('ok');
    expect(await latest(issuer)).toMatchObject({
      hash: hashOf('not a token').slice(2),
      body: 'not a token',
      issuerType: 'Revoked',
    });
  });

  it('has insertIssuer and updateIssuer in v4 only', async () => {
    const { tao } = await sandbox.chain();
    const { write } = await as(tao);
    const { did } = await sandbox.register();
    const whole = (body: string) => ({ did, attributeData: hex(body), issuerType: TI, ...under(tao) });
    if (newer) return expect(await write('insertIssuer', whole('a'))).toBe("The method 'insertIssuer' is invalid");
    expect(await write('updateIssuer', whole('a'))).toBe('issuer does not exist');
    expect(await write('insertIssuer', whole('a'))).toBe('ok');
    expect(await write('insertIssuer', whole('b'))).toBe('issuer already exist');
    expect(await write('updateIssuer', whole('a'))).toBe('attribute is already stored');
    expect(await write('updateIssuer', whole('b'))).toBe('ok');
    expect(await write('updateIssuer', { ...whole('c'), issuerType: TAO, prevAttributeHash: hashOf('a') })).toBe('ok');
    expect((await read(`/${did}`)).attributes).toMatchObject([{ body: 'c', issuerType: 'TAO' }, { body: 'b' }]);
    const newerNames = { did, revisionId: newId(), issuerType: TI, taoDid: tao.did, attributeIdTao: tao.attributeId };
    expect(await write('setAttributeMetadata', newerNames)).toContain('Invalid');
  });

  it('shapes its replies by version and setting', async () => {
    const { issuer } = await sandbox.chain();
    const { did, revision } = issuer;
    const [first, last] = [issuer.attributeId.slice(2), hashOf(revision.body).slice(2)];
    const shapes = async () => ({
      issuer: await read(`/${did}`),
      listed: (await read(`/${did}/attributes`)).items[0].id,
      revisions: (await read(`/${did}/attributes/${last}/revisions`)).items,
      proxies: await read(`/${did}/proxies`),
    });
    if (newer) {
      expect(await shapes()).toMatchObject({
        issuer: { attributes: `${sandbox.url('issuersRegistry')}/issuers/${did}/attributes`, hasAttributes: true },
        listed: first,
        revisions: [{ id: first }, { id: last }],
        proxies: { pageSize: 10 },
      });
      expect((await read(`/${did}/attributes/${last}/revisions/${first}`)).attribute).toMatchObject({
        hash: first,
        body: '',
      });
      expect((await read(`/${did}/attributes/${last}/revisions?version=deprecated`)).items).toMatchObject([
        { hash: first },
        { hash: first },
      ]);
      await sandbox.port.configure({ issuerReplies: 'earlier' });
    }
    const earlier = await shapes();
    await sandbox.port.configure({ issuerReplies: 'current' });
    expect(earlier).toMatchObject({
      issuer: { attributes: [{ hash: last }] },
      listed: last,
      revisions: [{ body: '' }, { body: revision.body }],
    });
    expect(earlier.proxies).toEqual({ items: [], total: 0 });
  });

  it('pages by number, with a next link that never ends', async () => {
    await sandbox.chain();
    const link = (page: number) => `${sandbox.url('issuersRegistry')}/issuers?page[after]=${page}&page[size]=2`;
    const last = Math.ceil((await read('')).total / 2);
    expect((await client.request(link(last))).body.links).toEqual({
      first: link(1),
      prev: link(last - 1),
      next: link(last),
      last: link(last),
    });
    expect((await client.request(link(last + 1))).body.items).toEqual([]);
    expect(JSON.parse((await read('?page[size]=51&page[after]=0&sort=did')).detail)).toEqual([
      'property sort should not exist',
      'page[after] must not be less than 1',
      'page[size] must not be greater than 50',
    ]);
  });

  it('names what it cannot find or do', async () => {
    const { tao, issuer } = await sandbox.chain();
    expect((await read(`/${(await sandbox.register()).did}`)).title).toBe('Issuer Not Found');
    expect((await read(`/${issuer.did}/attributes/${tao.attributeId}`)).title).toBe('Attribute Not Found');
    expect((await read(`/${issuer.did}/proxies/${ZeroHash}`)).title).toBe('Proxy Not Found');
    expect((await client.get('issuersRegistry', '/issuers', { accept: 'text/html' })).status).toBe(406);
    const { body, headers } = await client.post(`${sandbox.url('issuersRegistry')}/issuers`, {});
    expect([body.status, headers.get('allow')]).toEqual([405, 'GET, HEAD']);
  });

  describe('proxies', () => {
    let issuer: Accredited;
    let tao: Accredited;
    let list: string;
    let good: { prefix: string; headers: object; testSuffix: string };

    beforeAll(async () => {
      ({ tao, issuer } = await sandbox.chain());
      list = (await client.request((await sandbox.statusList(issuer.organisation)).url)).body;
      const pages: Record<string, string> = {
        '/list?v=1': list,
        '/text': 'hello',
        '/credential': issuer.revision.body,
        '/forged': list.replace(/[^.]+$/, 'A'.repeat(86)),
      };
      const server = createServer(({ url = '', headers }, response) => {
        response.writeHead(pages[url] && headers.authorization === 'Bearer public' ? 200 : 404).end(pages[url]);
      });
      await once(server.listen(0, '127.0.0.1'), 'listening');
      sandbox.workspace.cleanups.push(() => server.close());
      const prefix = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
      good = { prefix, headers: { Authorization: 'Bearer public' }, testSuffix: '/list?v=1' };
    });

    it.each<[string, object]>([
      ['Missing prefix', { prefix: undefined }],
      ['Invalid prefix', { prefix: 'ftp://127.0.0.1' }],
      ['Missing headers', { headers: undefined }],
      ['Some headers contain invalid values', { headers: { Authorization: [] } }],
      ['not allowed: "Cookie"', { headers: { Cookie: 'a' } }],
      ['Missing testSuffix', { testSuffix: '' }],
      ['Invalid testSuffix', { testSuffix: '/list#1' }],
      ['status code 404', { headers: {} }],
      ['not a JWT', { testSuffix: '/text' }],
      ['not a StatusList2021Credential', { testSuffix: '/credential' }],
      ['it is invalid', { testSuffix: '/forged' }],
    ])('are tested first: %s', async (reason, change) => {
      const outcome = await (
        await as(issuer)
      ).write('addIssuerProxy', { did: issuer.did, proxyData: JSON.stringify({ ...good, ...change }) });
      expect(outcome).toContain(newer ? reason : 'proxyData must be a valid issuer proxy');
    });

    it('are added, passed through, updated and removed by their issuer', async () => {
      const { write } = await as(issuer);
      const proxy = { did: issuer.did, proxyData: JSON.stringify(good) };
      const proxyId = hashOf(proxy.proxyData);
      const path = `/${issuer.did}/proxies/${proxyId}`;
      expect(await (await as(tao)).write('addIssuerProxy', proxy)).toContain('sender is not controller of the did');
      expect(await write('addIssuerProxy', proxy)).toBe('ok');
      expect(await read(`${path}/list?v=1`)).toBe(list);
      expect(await read(`${path}/absent`)).toMatchObject({ status: 500, title: 'Unreachable Status List Credential' });
      expect(await read(`${path}/forged`)).toMatchObject({ status: 500, title: 'Invalid Status List Credential' });
      expect(await read(`${path}/`)).toMatchObject({ status: 400, title: 'Invalid Proxy' });

      const changed = { ...good, headers: { ...good.headers, 'cache-control': 'no-cache' } };
      expect(await write('updateIssuerProxy', { ...proxy, proxyId, proxyData: JSON.stringify(changed) })).toBe('ok');
      expect(await read(path)).toEqual(changed);
      expect(await write('addIssuerProxy', proxy)).toBe(newer ? 'proxy already stored' : 'ok');
      expect(await write('updateIssuerProxy', { ...proxy, proxyId: newId() })).toBe(newer ? 'proxy not found' : 'ok');
      expect(await write('removeIssuerProxy', { did: issuer.did, proxyId })).toBe(
        newer ? 'ok' : "The method 'removeIssuerProxy' is invalid",
      );
      expect((await client.get('issuersRegistry', `/issuers${path}`)).status).toBe(newer ? 404 : 200);
    });
  });
});
