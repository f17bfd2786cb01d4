import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { call } from '@wiring/dispatch';
import { contextOf } from '../support/context';
import { freePort } from '../support/databases';
import { refusal } from '../support/refusal';
import { Workspace } from '../support/workspace';
import {
  ADMIN_TOKEN,
  CALLBACK,
  clientOf,
  CUSTOMER,
  serviceOf,
  startGateway,
  startMock,
  writeConfig,
} from './support/gateway';
import { credentialOf, newParty, presentationOf } from './support/tokens';

const workspace = new Workspace();
const [issuer, holder] = [newParty(), newParty()];
const presented = async (aud = 'shop') => presentationOf(holder, await credentialOf(issuer, {}), { aud });

describe('services', () => {
  it('are managed through the configuration API, behind the token or on its own port', async () => {
    const gateway = await startGateway(workspace, {
      configServer: { enabled: true, port: 0 },
      services: [serviceOf('fixed')],
    });
    const open = clientOf(/configuration API is open without a token at (\S+)\./.exec(gateway.notices.join('\n'))![1]!);
    const { admin } = gateway;
    expect([(await gateway.get('/service')).status, (await open.get('/service')).status]).toEqual([401, 200]);

    expect(await admin('POST', '/service', serviceOf('shop'))).toMatchObject({
      status: 201,
      location: '/service/shop',
    });
    expect((await gateway.grant('shop', await presented())).status).toBe(200);
    for (const id of ['shop', 'fixed'])
      expect((await admin('POST', '/service', serviceOf(id))).json).toMatchObject({ type: 'about:blank', status: 409 });
    expect((await open.get('/service?page=1&pageSize=1')).json).toMatchObject({
      total: 2,
      pageNumber: 1,
      pageSize: 1,
      services: [{ id: 'shop' }],
    });
    expect((await open.get('/service/shop/scope')).json).toEqual([CUSTOMER]);
    expect((await open.get('/service/shop/scope?oidcScope=other')).status).toBe(404);

    expect(
      (await admin('PUT', '/service/shop', { ...serviceOf('shop', { type: 'Other' }), id: undefined })).status,
    ).toBe(200);
    expect((await gateway.grant('shop', await presented())).json.summary).toBe('no_valid_verification_context');
    const faulty = [
      { id: undefined },
      { defaultOidcScope: 'other' },
      { oidcScopes: { default: { credentials: [] } } },
      { redirectUris: ['javascript:alert(1)'] },
    ];
    for (const changes of faulty)
      expect((await admin('POST', '/service', { ...serviceOf('new'), ...changes })).status).toBe(400);
    expect(
      (
        await admin(
          'POST',
          '/service',
          serviceOf('new', {}, { dcql: { credentials: [{ id: 'a', format: 'mso_mdoc' }] } }),
        )
      ).json.detail,
    ).toContain('dcql');
    const newer = serviceOf('newer', { eidas: { enabled: true } });
    await expect(
      call(gateway.context, 'gateway.saveService', { service: newer, mode: 'create' }),
    ).rejects.toMatchObject(refusal('INVALID_INPUT', 'credentials.0.eidas'));
    expect((await admin('POST', '/service', newer)).json.detail).toContain('credentials.0.eidas');
    expect((await admin('DELETE', '/service/fixed')).status).toBe(409);
    expect([(await admin('DELETE', '/service/shop')).status, (await admin('GET', '/service/shop')).status]).toEqual([
      204, 404,
    ]);
  });

  it('follow a configuration service, and outlast its failure', async () => {
    let services: object[] | undefined = [
      { id: 'broken' },
      ...Array.from({ length: 100 }, (_, n) => serviceOf(`filler-${n}`)),
      { ...serviceOf('shop'), redirectUris: undefined },
    ];
    const remote = await startMock(workspace, ({ url }) => {
      const page = Number(new URL(url, 'http://localhost').searchParams.get('page'));
      return services
        ? [200, { total: services.length, services: services.slice(page * 100, page * 100 + 100) }]
        : [500];
    });
    const gateway = await startGateway(workspace, {
      configRepo: { configEndpoint: remote.url, updateInterval: 1 },
      verifier: { clients: { shop: { redirectUris: [CALLBACK] } } },
    });
    expect(gateway.notices.join()).toContain('The remote service broken cannot be used');
    const status = async () =>
      (
        await gateway.get('/api/v1/authorization', {
          client_id: 'shop',
          scope: 'default',
          state: 's',
          response_type: 'code',
          redirect_uri: CALLBACK,
        })
      ).status;
    expect(await status()).toBe(302);
    services = undefined;
    await expect.poll(gateway.log, { timeout: 20_000 }).toContain('Reading the configuration service failed');
    expect(await status()).toBe(302);
    services = [];
    await expect.poll(status, { timeout: 20_000 }).toBe(400);
  });

  it('decide which pages may call', async () => {
    const gateway = await startGateway(workspace, { services: [serviceOf('any')] });
    const allowed = async (origin: string) =>
      (await gateway.send('/token', { method: 'OPTIONS', headers: { origin } })).headers.get(
        'access-control-allow-origin',
      );
    expect(await allowed('https://other.example')).toBe('*');
    await gateway.admin('POST', '/service', serviceOf('shop', {}, {}, { allowedOrigins: ['https://shop.example'] }));
    expect([await allowed('https://shop.example'), await allowed('https://other.example')]).toEqual([
      'https://shop.example',
      null,
    ]);
  });
});

describe('trustdesk serve', () => {
  it('starts on loopback with no configuration, and is managed from another workspace', async () => {
    const served = await new Workspace().serve(['serve', '--port', '0'], { TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN });
    const gateway = clientOf(served.url);
    expect(served.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    expect((await gateway.get('/health')).json).toMatchObject({ status: 'OK', component: { name: 'vcverifier' } });
    expect((await gateway.get('/metrics')).text).toContain(
      'trustdesk_http_request_duration_seconds_count{method="GET",route="/health",status="200"} 1',
    );
    expect((await gateway.admin('POST', '/admin/operations/identities.list')).status).toBe(404);

    const remote = new Workspace({ TRUSTDESK_GATEWAY_URL: served.url, TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN });
    writeFileSync(remote.path('shop.json'), JSON.stringify(serviceOf('shop')));
    await remote.ok('gateway', 'services', 'add', 'shop.json');
    expect(await remote.run(['gateway', 'services', 'add', 'shop.json'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('SERVICE_EXISTS'),
    });
    await gateway.grant('shop', 'nonsense');
    expect(await remote.ok('gateway', 'logins', '--refused')).toMatchObject([
      { service: 'shop', code: 'invalid_token' },
    ]);

    const context = await contextOf(workspace, { offline: true });
    await expect(
      call(context, 'gateway.connect', { url: 'http://gateway.example', token: ADMIN_TOKEN }),
    ).rejects.toMatchObject(refusal('INVALID_INPUT', 'unencrypted'));
    await call(context, 'gateway.connect', { url: served.url, token: ADMIN_TOKEN });
    expect(await call(context, 'gateway.services', {})).toHaveLength(1);
    expect(readdirSync(context.dataFolder)).toContain('remote-gateway.json');
    expect(readFileSync(`${context.dataFolder}/remote-gateway.json`, 'utf8')).not.toContain(ADMIN_TOKEN);
    await expect(call(await contextOf(workspace, { offline: true }), 'gateway.services', {})).rejects.toMatchObject({
      code: 'GATEWAY_TOKEN_REFUSED',
    });
    await call(context, 'gateway.disconnect', {});
    expect(await call(context, 'gateway.services', {})).toEqual([]);
    for (const line of served.stderr().trim().split('\n')) expect(JSON.parse(line)).toHaveProperty('level');
  });

  it('finishes the requests in flight when it is told to stop', async () => {
    let release = () => {};
    const body = Buffer.from(JSON.stringify({ credentialsType: CUSTOMER })).toString('base64');
    const list = await startMock(
      workspace,
      () => new Promise((resolve) => (release = () => resolve([200, { did: issuer.did, attributes: [{ body }] }]))),
    );
    const config = writeConfig(workspace, {
      server: { shutdownTimeout: 60 },
      services: [serviceOf('shop', { trustedIssuersLists: [list.url] })],
    });
    const { url, child } = await workspace.serve(['serve', '--port', '0', '--config', config]);
    const answer = clientOf(url).grant('shop', await presented());
    await expect.poll(() => list.received.length, { timeout: 20_000 }).toBe(1);
    const exit = once(child, 'exit');
    child.kill('SIGTERM');
    await expect
      .poll(
        () =>
          fetch(`${url}/health`).then(
            ({ ok }) => ok,
            () => false,
          ),
        { timeout: 20_000 },
      )
      .toBe(false);
    release();
    expect([(await answer).status, (await exit)[0]]).toEqual([200, 0]);
  });

  it('limits bodies, rates and the time to answer', async () => {
    const list = await startMock(workspace, () => new Promise(() => {}));
    const services = [serviceOf('shop', { trustedIssuersLists: [list.url] })];
    const gateway = await startGateway(workspace, {
      server: { bodyLimit: 4096, rateLimit: 3, writeTimeout: 1 },
      services,
    });
    expect((await gateway.grant('shop', 'x'.repeat(5000))).status).toBe(413);
    const statuses = [];
    for (const state of 'abcd')
      statuses.push(
        (await gateway.get('/api/v1/samedevice', { state }, { 'x-forwarded-for': `192.0.2.${statuses.length}` }))
          .status,
      );
    expect(statuses).toEqual([302, 302, 302, 429]);
    expect(await gateway.grant('shop', await presented())).toMatchObject({
      status: 503,
      json: { summary: 'evidence_unavailable', details: expect.stringContaining('in time') },
    });
  });

  it('is unhealthy while its JAdES validator is', async () => {
    let status = 200;
    const validator = await startMock(workspace, ({ url }) => [url === '/q/health/ready' ? status : 404]);
    const gateway = await startGateway(workspace, {
      elsi: { enabled: true, validationEndpoint: { host: validator.url } },
    });
    expect((await gateway.get('/health')).status).toBe(200);
    status = 503;
    expect(await gateway.get('/health')).toMatchObject({
      status: 503,
      json: { failures: { 'JAdES-Validator': 'unavailable' } },
    });
  });

  it('names a port that is taken, and a database that is away without its password', async () => {
    const { port } = new URL((await startMock(workspace, () => [200])).url);
    expect(await workspace.run(['serve', '--port', port])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(`${port} .*in use[^]*\\(GATEWAY_PORT_UNAVAILABLE\\)`),
    });
    const env = { TRUSTDESK_DATABASE_URL: `postgres://user:secret@127.0.0.1:${await freePort()}/name` };
    const { status, stderr } = await workspace.run(['serve', '--port', '0'], { env });
    expect([status, stderr.includes('GATEWAY_DATABASE_UNAVAILABLE'), stderr.includes('secret')]).toEqual([
      3,
      true,
      false,
    ]);
  });
});
