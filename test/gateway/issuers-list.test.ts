import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { attemptLog } from '@app/gateway/attempt-log';
import { singleUseStore } from '@app/gateway/database';
import { parseListedIssuer } from '@app/gateway/issuers-list/issuers-list';
import { call } from '@wiring/dispatch';
import { ENGINES, startDatabase, type DatabaseServer } from '../support/databases';
import { Workspace } from '../support/workspace';
import { clientOf, serviceOf, startGateway, startMock, type TestGateway } from './support/gateway';
import { credentialOf, newParty, presentationOf } from './support/tokens';
import { readRequest } from './support/wallet';

const workspace = new Workspace();
const decoded = (body: string) => JSON.parse(Buffer.from(body, 'base64').toString());

const PETS = {
  did: 'did:web:pets.example',
  credentials: [
    {
      credentialsType: 'CustomerCredential',
      validFor: { from: '2024-01-01T00:00:00Z', to: '2999-01-01T00:00:00Z' },
      claims: [
        { name: 'level', allowedValues: ['GOLD', 12, '12', true, 'true', { a: [1] }, '🐕'] },
        { path: '$.roles[*].names[*]', allowedValues: ['READER'] },
      ],
    },
    { credentialsType: 'CustomerCredential', claims: [] },
  ],
};

describe.each(ENGINES)('the issuers list on %s', (engine) => {
  let server: DatabaseServer;
  let gateway: TestGateway;
  const started: TestGateway[] = [];
  async function fresh(config = {}, url?: string) {
    started.push(
      await startGateway(workspace, config, { TRUSTDESK_DATABASE_URL: url ?? (await server.createDatabase()) }),
    );
    return started.at(-1)!;
  }

  beforeAll(async () => {
    server = await startDatabase(engine);
    gateway = await fresh();
  });
  afterAll(async () => {
    for (const each of started) await each.stop();
    await server.stop();
  });

  it('creates, reads, replaces and deletes an issuer, keeping types and order', async () => {
    const created = await gateway.admin('POST', '/issuer', PETS);
    expect(created).toMatchObject({ status: 201, text: '', location: '/v4/issuers/did:web:pets.example' });
    expect((await gateway.admin('GET', `/issuer/${PETS.did}`)).json).toEqual(PETS);
    expect((await gateway.admin('POST', '/issuer', PETS)).json).toMatchObject({
      status: 409,
      title: 'Conflict.',
      instance: PETS.did,
    });

    const smaller = { did: PETS.did, credentials: [] };
    expect(await gateway.admin('PUT', `/issuer/${PETS.did}`, smaller)).toMatchObject({ status: 200, json: smaller });
    expect((await gateway.admin('PUT', `/issuer/${PETS.did}`, smaller)).status).toBe(200);
    expect((await gateway.get(`/v4/issuers/${PETS.did}`)).json).toEqual({ did: PETS.did, attributes: [] });

    expect((await gateway.admin('DELETE', `/issuer/${PETS.did}`)).status).toBe(204);
    for (const method of ['GET', 'DELETE']) {
      expect((await gateway.admin(method, `/issuer/${PETS.did}`)).json).toMatchObject({
        status: 404,
        title: 'Not Found',
      });
    }
    expect((await gateway.admin('PUT', `/issuer/${PETS.did}`, { did: 'did:web:other' })).status).toBe(404);
  });

  it('encodes an attribute as the original does', async () => {
    const claims = [{ name: 'roles', allowedValues: ['STANDARD_CUSTOMER', 'GOLD_CUSTOMER'] }];
    await gateway.admin('POST', '/issuer', {
      did: 'did:web:vector',
      credentials: [{ credentialsType: 'CustomerCredential', claims }],
    });
    const [attribute] = (await gateway.get('/v4/issuers/did:web:vector')).json.attributes;
    expect(attribute).toMatchObject({ hash: '7wuJF3v4COk0jdDwAYKq7Gsl6z6c1NxZ6O/ONplfD5k=', issuerType: 'Undefined' });
    expect(attribute.body).toMatch(/^[A-Za-z0-9+/]+=*$/);
    expect(decoded(attribute.body)).toEqual({ credentialsType: 'CustomerCredential', claims });
  });

  it('tells validFor, and leaves out entries outside it', async () => {
    const windows = [
      { to: '2020-01-01T00:00:00Z' },
      { from: '2999-01-01T00:00:00+02:00' },
      { from: '2020-01-01T00:00:00Z' },
    ];
    const credentials = windows.map((validFor, index) => ({ credentialsType: `Type${index}`, validFor }));
    await gateway.admin('POST', '/issuer', { did: 'did:web:dated', credentials });
    const { attributes } = (await gateway.get('/v4/issuers/did:web:dated')).json;
    expect(attributes.map(({ body }: any) => decoded(body))).toEqual([{ ...credentials[2], claims: [] }]);
  });

  it.each([
    ['did', { credentials: [] }],
    ['did', { did: 'pets.example' }],
    ['credentialsType', { did: 'did:web:a', credentials: [{ claims: [] }] }],
    ['did you mean credentialsType', { did: 'did:web:a', credentials: [{ credentialType: 'A' }] }],
    [
      'did you mean allowedValues',
      { did: 'did:web:a', credentials: [{ credentialsType: 'A', claims: [{ name: 'a', allowedValue: [1] }] }] },
    ],
    ['name or a path', { did: 'did:web:a', credentials: [{ credentialsType: 'A', claims: [{ allowedValues: [] }] }] }],
    ['claims.0.path', { did: 'did:web:a', credentials: [{ credentialsType: 'A', claims: [{ path: '$.roles[' }] }] }],
    [
      'claims.0.path',
      { did: 'did:web:a', credentials: [{ credentialsType: 'A', claims: [{ path: '$[(process.exit())]' }] }] },
    ],
    [
      'validFor.until',
      { did: 'did:web:a', credentials: [{ credentialsType: 'A', validFor: { until: '2020-01-01T00:00:00Z' } }] },
    ],
    ['claims.0.name', { did: 'did:web:a', credentials: [{ credentialsType: 'A', claims: [{ name: 'roles[' }] }] }],
    ['credentials.0.scope', { did: 'did:web:a', credentials: [{ credentialsType: 'A', scope: 'order' }] }],
    ['validFor.to', { did: 'did:web:a', credentials: [{ credentialsType: 'A', validFor: { to: 'tomorrow' } }] }],
  ])('refuses a faulty issuer, and names "%s"', async (field, issuer) => {
    const { status, json } = await gateway.admin('POST', '/issuer', issuer);
    expect(status).toBe(400);
    expect(json).toMatchObject({
      title: 'Received an invalid issuer configuration.',
      detail: expect.stringContaining(field),
    });
    expect((await gateway.get('/v4/issuers/did:web:a')).status).toBe(404);
  });

  it('keeps an issuer whole when its replacement is refused, or replaced by many at once', async () => {
    const version = (n: number) => ({
      did: 'did:web:whole',
      credentials: [1, 2, 3].map(() => ({ credentialsType: `V${n}`, claims: [] })),
    });
    await gateway.admin('POST', '/issuer', version(0));
    expect((await gateway.admin('PUT', '/issuer/did:web:whole', { ...version(1), did: 'did:web:other' })).status).toBe(
      400,
    );
    expect(
      (
        await gateway.admin('PUT', '/issuer/did:web:whole', {
          did: 'did:web:whole',
          credentials: [{ credentialsType: 'V1' }, {}],
        })
      ).status,
    ).toBe(400);
    expect((await gateway.admin('GET', '/issuer/did:web:whole')).json).toEqual(version(0));

    const versions = Array.from({ length: 10 }, (_, n) => version(n));
    const reads = await Promise.all(
      versions.map(
        async (next) =>
          (
            await Promise.all([
              gateway.admin('PUT', '/issuer/did:web:whole', next),
              gateway.admin('GET', '/issuer/did:web:whole'),
            ])
          )[1],
      ),
    );
    for (const { json } of reads) expect(versions).toContainEqual(json);
  });

  it('tells DIDs apart by case and by their escapes', async () => {
    for (const did of ['did:key:zAb', 'did:key:zaB', 'did:web:host%3A8443', 'did:web:solo:8443', 'did:x:café']) {
      const { location } = await gateway.admin('POST', '/issuer', { did });
      expect((await gateway.get(location)).json.did).toBe(did);
      expect((await gateway.get(`/v4/issuers/${encodeURIComponent(did)}`)).json.did).toBe(did);
    }
    expect((await gateway.get('/v4/issuers/did:web:host%3A8443')).json.did).toBe('did:web:host%3A8443');
    expect((await gateway.get('/v4/issuers/did:web:solo%3A8443')).status).toBe(404);
    expect((await gateway.get("/v4/issuers/did:key:z'%20or%201=1%00")).status).toBe(404);
    expect((await gateway.get('/v4/issuers/not-a-did')).status).toBe(400);
  });

  it('pages both APIs, with links from the configured host and never from forwarding headers', async () => {
    const paged = await fresh({ server: { host: 'https://list.example' } });
    const dids = Array.from({ length: 25 }, (_, n) => `did:web:${String(n).padStart(2, '0')}`);
    for (const did of dids.toReversed()) await paged.admin('POST', '/issuer', { did });

    expect((await paged.admin('GET', '/issuer')).json).toEqual({
      total: 25,
      pageSize: 10,
      page: 0,
      items: dids.slice(0, 10),
    });
    expect((await paged.admin('GET', '/issuer?page=2')).json).toEqual({
      total: 25,
      pageSize: 5,
      page: 2,
      items: dids.slice(20),
    });

    const self = 'https://list.example/v4/issuers';
    const link = (page: number) => `${self}?page[after]=${page}&page[size]=10`;
    const forwarded = { forwarded: 'host=other.example', 'x-forwarded-host': 'other.example' };
    expect((await paged.get('/v4/issuers/', { 'page[after]': '1' }, forwarded)).json).toEqual({
      self,
      total: 25,
      pageSize: 10,
      items: dids.slice(10, 20).map((did) => ({ did, href: `${self}/${did}` })),
      links: { first: link(0), prev: link(0), next: link(2), last: link(2) },
    });
    expect((await paged.get('/v4/issuers')).json.links).toEqual({ first: link(0), next: link(1), last: link(2) });
    expect((await paged.get('/v4/issuers?page[after]=3')).json).toEqual({ self, total: 0, pageSize: 0, items: [] });
    for (const path of [
      '/issuer?pageSize=0',
      '/issuer?pageSize=101',
      '/v4/issuers?page[size]=101',
      '/v4/issuers?page[after]=-1',
    ]) {
      expect((await paged.admin('GET', path)).status).toBe(400);
    }
    expect((await call(paged.context, 'gateway.issuers', { search: 'WEB:1' })).total).toBe(10);
    expect((await call(paged.context, 'gateway.issuers', { search: '%' })).total).toBe(0);
  });

  it('is shared by replicas that start at once, as are services', async () => {
    const url = await server.createDatabase();
    await Promise.all([fresh({}, url), fresh({}, url)]);
    const [one, two] = started.slice(-2) as [TestGateway, TestGateway];
    const statuses = await Promise.all(
      [one, two, one, two].map(async (replica) => (await replica.admin('POST', '/issuer', PETS)).status),
    );
    expect(statuses.sort()).toEqual([201, 409, 409, 409]);
    await one.admin('POST', '/service', serviceOf('shop'));
    expect((await two.get('/services/shop/.well-known/openid-configuration')).json.scopes_supported).toEqual([
      'default',
    ]);
  });

  it('lets one replica begin a login, another take the answer, and exactly one give the token', async () => {
    const url = await server.createDatabase();
    const config = { services: [serviceOf('shop', {}, {}, { keepPresentationsFor: 60 })] };
    const [one, two] = [await fresh(config, url), await fresh(config, url)];
    const holder = newParty();
    const credential = await credentialOf(newParty(), { id: holder.did, name: 'Zoë 🐕' });
    const wallet = await readRequest((await one.get('/api/v1/samedevice', { state: 'Zoë 🐕' })).location);
    expect((await wallet.present(newParty(), credential, { at: two.url })).status).toBe(400);
    const answers = await Promise.all(
      [one, two, one, two].map(({ url: at }) => wallet.present(holder, credential, { at })),
    );
    const [accepted, ...more] = answers.filter(({ status }) => status === 302);
    const fields = {
      grant_type: 'authorization_code',
      code: new URL(accepted!.location).searchParams.get('code')!,
      redirect_uri: one.url,
    };
    const grants = await Promise.all(Array.from({ length: 20 }, (_, n) => (n % 2 ? one : two).post('/token', fields)));
    expect([more.length, grants.filter(({ status }) => status === 200).length]).toEqual([0, 1]);

    const refused = () => call(two.context, 'gateway.logins', { refusedOnly: true });
    expect(await refused()).toMatchObject({
      total: 1,
      items: [{ code: 'invalid_vc_holder', keptUntil: expect.any(String) }],
    });
    two.setClock(8 * 24 * 3600);
    await (await attemptLog(two.context)).sweep();
    expect((await refused()).total).toBe(0);
  });

  it('gives one token for a presentation, whichever replicas it is sent to at once', async () => {
    const url = await server.createDatabase();
    const config = { services: [serviceOf('shop')] };
    const replicas = [await fresh(config, url), await fresh(config, url)];
    const token = await presentationOf(newParty(), await credentialOf(newParty(), {}), { aud: 'shop' });
    const answers = await Promise.all(Array.from({ length: 8 }, (_, n) => replicas[n % 2]!.grant('shop', token)));
    expect(answers.map(({ json }) => json.summary ?? 'accepted').sort()).toEqual([
      'accepted',
      ...Array(7).fill('presentation_replayed'),
    ]);
  });

  it('takes each of many values once, when new and used ones reach two replicas together', async () => {
    const url = await server.createDatabase();
    const stores = [
      await singleUseStore((await fresh({}, url)).context),
      await singleUseStore((await fresh({}, url)).context),
    ];
    const values = Array.from({ length: 450 }, (_, n) => `value-${n}`);
    const taken = async (store: (typeof stores)[0], some: string[]) =>
      (await Promise.all(some.map(async (value) => ((await store.claim('test', value, 60)) ? [value] : [])))).flat();
    expect(await taken(stores[0]!, values.slice(0, 250))).toHaveLength(250);
    const later = values.slice(240);
    const both = await Promise.all([taken(stores[0]!, later), taken(stores[1]!, later.toReversed())]);
    expect(both.flat().sort()).toEqual(values.slice(250));
  });

  it('loses no grant and no revocation that replicas take at once, and lists by the exact scope', async () => {
    const url = await server.createDatabase();
    const replicas = [await fresh({}, url), await fresh({}, url)];
    const { admin } = replicas[0]!;
    const send = (method: string, scope: string, n = 0, did = 'did:web:buyer') =>
      replicas[n % 2]!.admin(method, `/issuer/${did}/credential?scope=${encodeURIComponent(scope)}`, [
        { credentialsType: 'A' },
      ]);
    const orders = (...numbers: number[]) => numbers.map((n) => `order-${n}`);
    await Promise.all(orders(0, 1, 2, 3, 4, 5).map((scope, n) => send('PUT', scope, n)));
    await Promise.all(orders(0, 6, 1, 7, 2, 8).map((scope, n) => send(n % 2 ? 'PUT' : 'DELETE', scope, n >> 1)));
    const { json: scopes } = await admin('GET', '/issuer/did:web:buyer/scopes');
    expect(scopes).toEqual(orders(3, 4, 5, 6, 7, 8).map((scope) => ({ scope, credentialCount: 1 })));

    const odd = '100% "Zoë" \\ 🐕!';
    await send('PUT', odd, 0, 'did:web:odd');
    await send('PUT', 'ORDER-3', 0, 'did:web:loud');
    const holders = async (scope: string) =>
      (await admin('GET', `/issuer?scope=${encodeURIComponent(scope)}`)).json.items;
    expect(await Promise.all(['order-3', odd, 'order-0', '%'].map(holders))).toEqual([
      ['did:web:buyer'],
      ['did:web:odd'],
      [],
      [],
    ]);
  });

  it('imports a running list, all or nothing, and keeps what differs unless told', async () => {
    const issuers = [
      PETS,
      ...Array.from({ length: 120 }, (_, n) => ({ did: `did:web:host%3A${n}`, credentials: null })),
    ];
    let isBroken = true;
    const original = await startMock(workspace, ({ url }) => {
      const { pathname, searchParams } = new URL(url, 'http://localhost');
      const [page, size] = ['page', 'pageSize'].map((name) => Number(searchParams.get(name))) as [number, number];
      if (pathname === '/issuer')
        return [
          200,
          { total: issuers.length, items: issuers.slice(page * size, (page + 1) * size).map(({ did }) => did) },
        ];
      const did = decodeURIComponent(pathname.slice('/issuer/'.length));
      return isBroken && did.endsWith('119') ? [500] : [200, issuers.find((issuer) => issuer.did === did)];
    });
    const { context, admin } = await fresh();
    await admin('POST', '/issuer', { did: PETS.did });
    const run = (replace = false) => call(context, 'gateway.importIssuers', { url: original.url, replace });

    await expect(run()).rejects.toMatchObject({ code: 'ISSUERS_LIST_UNAVAILABLE' });
    expect((await admin('GET', '/issuer')).json.total).toBe(1);
    isBroken = false;
    expect(await run()).toEqual({ added: 120, replaced: 0, unchanged: 0, kept: [PETS.did] });
    expect(await run(true)).toEqual({ added: 0, replaced: 1, unchanged: 120, kept: [] });
    expect((await admin('GET', `/issuer/${PETS.did}`)).json).toEqual(PETS);
  });

  it.skipIf(engine === 'sqlite')("is found through the original's DATASOURCES_DEFAULT variables", async () => {
    const url = await server.createDatabase();
    const { host, pathname, username } = new URL(url);
    const viaVariables = await startGateway(
      workspace,
      {},
      {
        TRUSTDESK_DATABASE_URL: undefined,
        DATASOURCES_DEFAULT_URL: `jdbc:${engine === 'postgres' ? 'postgresql' : 'mysql'}://${host}${pathname}`,
        DATASOURCES_DEFAULT_USERNAME: username,
        GENERAL_BASEPATH: '/til/',
      },
    );
    started.push(viaVariables);
    expect((await viaVariables.admin('POST', '/til/issuer', PETS)).location).toBe(`/til/v4/issuers/${PETS.did}`);
    expect((await (await fresh({}, url)).get(`/v4/issuers/${PETS.did}`)).status).toBe(200);
  });
});

describe('managing the list', () => {
  it('reads names and times as people type them', () => {
    const typed = {
      credentialsType: ' A ',
      validFor: { to: '2035-01-01 00:00:00+0100' },
      claims: [{ name: 'level ' }],
    };
    expect(parseListedIssuer({ did: PETS.did, credentials: [typed] }).credentials).toEqual([
      {
        credentialsType: 'A',
        validFor: { to: '2035-01-01T00:00:00+01:00' },
        claims: [{ name: 'level', allowedValues: [] }],
      },
    ]);
  });

  it('needs the admin token on the public port', async () => {
    const gateway = await startGateway(workspace);
    const withoutToken = await startGateway(workspace, {}, { TRUSTDESK_ADMIN_TOKEN: undefined });
    for (const [method, path] of [
      ['GET', '/issuer'],
      ['POST', '/issuer'],
      ['PUT', '/issuer/did:web:a'],
      ['DELETE', '/issuer/did:web:a'],
    ] as const) {
      expect((await gateway.send(path, { method })).status).toBe(401);
      expect((await gateway.send(path, { method, headers: { authorization: 'Bearer wrong' } })).status).toBe(401);
      expect((await withoutToken.send(path, { method, headers: { authorization: 'Bearer undefined' } })).status).toBe(
        401,
      );
    }
  });

  it('is open on a listener of its own, to programs and not to web pages', async () => {
    const gateway = await startGateway(workspace, { issuersList: { managementPort: 0 } });
    const open = clientOf(/open without a token at (\S+)\./.exec(gateway.notices.join('\n'))![1]!);
    const post = (headers = {}) =>
      open.send('/issuer', {
        method: 'POST',
        body: JSON.stringify(PETS),
        headers: { 'content-type': 'application/json', ...headers },
      });
    expect((await post({ origin: 'https://page.example' })).status).toBe(403);
    expect((await post()).status).toBe(201);
    expect((await open.get('/health')).json).toEqual({ status: 'UP' });
    expect((await gateway.get(`/v4/issuers/${PETS.did}`)).status).toBe(200);
    expect((await gateway.get(`/issuer/${PETS.did}`)).status).toBe(401);
  });
});
