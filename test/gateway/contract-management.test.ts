import { createHash } from 'node:crypto';
import { beforeAll, expect, it } from 'vitest';
import { call } from '@wiring/dispatch';
import { refusal } from '../support/refusal';
import { Workspace } from '../support/workspace';
import { CUSTOMER, serviceOf, startGateway, startMock, type TestGateway } from './support/gateway';
import { credentialOf, newParty, presentationOf } from './support/tokens';

const workspace = new Workspace();
const [A, B, C] = ['A', 'B', 'C'].map((credentialsType) => ({ credentialsType, claims: [] }));

let gateway: TestGateway;
beforeAll(async () => {
  gateway = await startGateway(workspace, { services: [serviceOf('shop', { trustedIssuersLists: ['local'] })] });
});

const read = async (path: string) => (await gateway.admin('GET', path)).json;
const grant = (did: string, query: string, ...credentials: unknown[]) =>
  gateway.admin('PUT', `/issuer/${did}/credential?${query}`, credentials);
const revoke = (did: string, query: string) => gateway.admin('DELETE', `/issuer/${did}/credential?${query}`);

it('admits an issuer from its first order until its last is revoked', async () => {
  const issuer = newParty();
  const logIn = async () => {
    const token = await presentationOf(newParty(), await credentialOf(issuer, {}), { aud: 'shop' });
    return (await gateway.grant('shop', token)).status;
  };
  const did = encodeURIComponent(issuer.did);
  expect([(await revoke(did, 'scope=1')).status, await logIn()]).toEqual([404, 400]);
  for (const order of [1, 1, 2]) await grant(did, `scope=${order}`, { credentialsType: CUSTOMER });
  expect([(await read(`/issuer/${did}`)).credentials.length, await logIn()]).toEqual([2, 200]);
  expect([(await revoke(did, 'scope=1')).status, await logIn()]).toEqual([204, 200]);
  expect([(await revoke(did, 'scope=2')).status, await logIn()]).toEqual([204, 400]);
  expect([(await revoke(did, 'scope=2')).status, await read(`/issuer/${did}/scopes`)]).toEqual([204, []]);
});

it('keeps typed, untyped and direct permissions apart, and tells no verifier of a scope', async () => {
  const did = 'did:web:apart%3A8443';
  const typed = 'scope=secret&scopeType=dataspace-membership';
  await gateway.admin('POST', `/issuer?${typed}`, { did, credentials: [A, A] });
  expect((await grant(did, 'scope=secret', B)).json).toEqual({ did, credentials: [A, A, B] });
  await gateway.admin('PUT', `/issuer/${did}`, { did, credentials: [C] });
  expect(await read(`/issuer/${did}/scopes`)).toEqual([
    { scope: 'secret', credentialCount: 1 },
    { scope: 'secret', scopeType: 'dataspace-membership', credentialCount: 2 },
  ]);
  const { attributes } = await read(`/v4/issuers/${did}`);
  expect(attributes.map(({ body }: any) => JSON.parse(atob(body)))).toEqual([C, A, A, B]);

  await revoke(did, 'scope=secret');
  expect(await read(`/issuer?${typed}`)).toEqual({ total: 1, pageSize: 1, page: 0, items: [did] });
  expect([(await read('/issuer?scope=secret')).total, (await read(`/issuer?${typed}&page=1`)).items]).toEqual([0, []]);
  await revoke(did, 'unscoped=true');
  expect((await read(`/issuer/${did}`)).credentials).toEqual([A, A]);
});

it('lets no granted permission outlive its grant by being read and written back', async () => {
  const did = 'did:web:copied';
  await gateway.admin('POST', '/issuer', { did, credentials: [A] });
  await grant(did, 'scope=copy', A, B);
  await gateway.admin('PUT', `/issuer/${did}`, {
    did,
    credentials: [...(await read(`/issuer/${did}`)).credentials, C],
  });
  const [shown] = (await call(gateway.context, 'gateway.issuers', { search: did })).items;
  const save = () => call(gateway.context, 'gateway.saveIssuer', { issuer: shown, mode: 'replace' });
  expect(await save()).toEqual(shown);

  expect((await call(gateway.context, 'gateway.removeGrant', { did, scope: 'copy' })).credentials).toEqual([A, C]);
  await expect(save()).rejects.toMatchObject(refusal('INVALID_INPUT', 'copy does not grant'));
  await expect(call(gateway.context, 'gateway.removeGrant', { did, scope: 'copy' })).rejects.toMatchObject(
    refusal('INVALID_INPUT', 'copy grants nothing'),
  );
});

it.each([
  ['GET', '/issuer?scope=', 'scope is required'],
  [
    'GET',
    '/issuer?scopeType=dataspace-membership',
    'A scope type requires a scope - unscoped credentials cannot be addressed by type.',
  ],
  ['PUT', '/issuer/did:web:a/credential', 'scope is required'],
  ['PUT', '/issuer/did:web:a/credential?scope=%20', 'scope is required'],
  ['PUT', '/issuer/did:web:a/credential?scope=a', 'Send a list'],
  ['DELETE', '/issuer/did:web:a/credential', 'scope is required'],
  [
    'DELETE',
    '/issuer/did:web:a/credential?scope=a&unscoped=true',
    'A scope cannot be combined with unscoped=true - it addresses either a grant or none.',
  ],
  ['DELETE', '/issuer/did:web:a/credential?scope=a&type=b', 'no parameter'],
  ['DELETE', '/issuer/did:web:a?scope=a', 'no parameter'],
])('refuses %s %s', async (method, path, detail) => {
  expect((await gateway.admin(method, path)).json).toMatchObject({
    status: 400,
    detail: expect.stringContaining(detail),
  });
  expect((await gateway.send(path, { method })).status).toBe(401);
});

it('imports a grant with its scope, and leaves out an issuer whose grants cannot be told apart', async () => {
  const scopes: Record<string, object[]> = {
    'did:web:one': [{ scope: 'order', scopeType: null, credentialCount: 2 }],
    'did:web:mixed': [{ scope: 'order', credentialCount: 1 }],
    'did:web:none': [],
  };
  const original = await startMock(workspace, ({ url }) => {
    const [, , did, more] = decodeURIComponent(url).split('/');
    if (!did) return [200, { total: 3, items: Object.keys(scopes) }];
    return [200, more ? scopes[did] : { did, credentials: [A, B] }];
  });
  const result = await call(gateway.context, 'gateway.importIssuers', { url: original.url });
  expect(result).toMatchObject({ added: 2, leftOut: ['did:web:mixed'] });
  await revoke('did:web:one', 'scope=order');
  expect((await read('/issuer/did:web:one')).credentials).toEqual([]);
});

it('serves v5 by its links, and in the older shape', async () => {
  const did = 'did:web:five%3A8443';
  const current = Array.from({ length: 12 }, (_, n) => ({ credentialsType: `Type${n}`, claims: [] }));
  await grant(did, 'scope=five', ...current, { ...A, validFor: { to: '2020-01-01T00:00:00Z' } });
  const get = async (url: string) => (await gateway.get(url)).json;
  const entry = await get((await get('/v5/issuers')).items.find((item: any) => item.did === did).href);
  expect(entry).toMatchObject({ did, hasAttributes: true });
  const first = await get(entry.attributes);
  const second = await get(first.links.next);
  expect([first.total, second.links.next]).toEqual([12, undefined]);

  const items = [...first.items, ...second.items];
  const attributes = await Promise.all(items.map(async ({ href }) => (await get(href)).attribute));
  expect(attributes.map(({ body }) => JSON.parse(atob(body)))).toEqual(current);
  expect(items[0].id).toBe(createHash('sha256').update(atob(attributes[0].body)).digest('hex'));
  expect(await get(`/v5/issuers/${did}?version=deprecated`)).toEqual({ did, attributes });
  const [revision] = (await get(`${items[0].href}/revisions`)).items;
  expect(await get(revision.href)).toEqual({ did, attribute: attributes[0] });

  const paths = [
    `${entry.attributes}/00`,
    `${items[0].href}/revisions/00`,
    '/v5/issuers/did:web:no',
    '/v5/issuers?page[size]=51',
  ];
  expect(await Promise.all(paths.map(async (path) => (await gateway.get(path)).status))).toEqual([404, 404, 404, 400]);
});
