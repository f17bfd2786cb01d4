import { beforeAll, describe, expect, it } from 'vitest';
import { statusEntry } from '@trust/create/status-list';
import { call } from '@wiring/dispatch';
import { refusal } from '../support/refusal';
import { Workspace } from '../support/workspace';
import { CUSTOMER, serviceOf, startGateway, startMock, type TestGateway } from './support/gateway';
import { credentialOf, newParty, presentationOf } from './support/tokens';

const workspace = new Workspace();
const [issuer, holder, stranger] = [newParty(), newParty(), newParty()];
const answers = new Map<string, [number, unknown?]>();
const outside = await startMock(workspace, ({ url }) => answers.get(decodeURIComponent(url)) ?? [404]);
const verifier = { tirCacheExpiry: 0, statusListCacheExpiry: 0, allowedHosts: [outside.url] };

let gateway: TestGateway;
beforeAll(async () => void (gateway = await startGateway(workspace, { verifier })));

async function outcome(service: string, credential = credentialOf(issuer, {}), at = gateway) {
  const token = await presentationOf(holder, await credential, { aud: service });
  return (await at.grant(service, token)).json.summary ?? 'accepted';
}
const attribute = (permission: object = {}, issuerType = 'Undefined') => ({
  issuerType,
  body: btoa(JSON.stringify({ credentialsType: CUSTOMER, ...permission })),
});

async function withRemote(services: object[], config: any = {}) {
  const remote = await startMock(workspace, () => [200, { total: services.length, services }]);
  return startGateway(workspace, {
    verifier,
    ...config,
    configRepo: { configEndpoint: remote.url, ...config.configRepo },
  });
}

describe('a restriction that is not understood', () => {
  it.each([
    ['eidasConfig', { eidasConfig: { enabled: true } }],
    ['eidasConfig', { eidasConfig: { allowedCountries: ['DE'] } }],
    ['credentials.0.minimumAssurance', { minimumAssurance: 'high' }],
    ['trustedIssuersLists.0', { trustedIssuersLists: [{ type: 'ebsi-v6', url: outside.url }] }],
    ['trustedIssuersLists.0', { trustedIssuersLists: [{ url: outside.url, onlyRoots: true }] }],
  ])('refuses a service at every door, and names %s', async (name, credential) => {
    const service = serviceOf('strict', credential);
    await expect(startGateway(workspace, { services: [service] })).rejects.toMatchObject(
      refusal('GATEWAY_CONFIG_INVALID', name),
    );
    await expect(call(gateway.context, 'gateway.saveService', { service, mode: 'create' })).rejects.toMatchObject(
      refusal('INVALID_INPUT', name),
    );
    expect(await gateway.admin('POST', '/service', service)).toMatchObject({
      status: 400,
      text: expect.stringContaining(name),
    });
    const remote = await withRemote([service], { services: [serviceOf('strict')] });
    expect(remote.notices.join()).toContain(name);
    expect(await outcome('strict', undefined, remote)).toBe('unknown_client');
  });

  it('refuses a query that names authorities while its scope admits any issuer', async () => {
    const trusted_authorities = [{ type: 'etsi_tl', values: ['https://list.example'] }];
    const dcql = { credentials: [{ id: 'a', format: 'jwt_vc_json', trusted_authorities }] };
    const save = (trustedIssuersLists: string[]) =>
      gateway.admin('POST', '/service', serviceOf('guided', { trustedIssuersLists }, { dcql }));
    expect(await save(['*'])).toMatchObject({ status: 400, text: expect.stringContaining('trusted_authorities') });
    expect((await save(['local'])).status).toBe(201);
  });

  it('is not one if it is off or empty', async () => {
    const idle = { eidasConfig: { enabled: false, requireQualified: true }, later: null, laterLists: [] };
    expect((await gateway.admin('POST', '/service', serviceOf('idle', idle))).status).toBe(201);
    expect(await outcome('idle')).toBe('accepted');
  });

  it.each([
    ['tokenGrant.onlyFrom', { verifier: { tokenGrant: { onlyFrom: '10.0.0.0/8' } } }],
    ['OtherPolicy', { verifier: { policies: { default: { OtherPolicy: {} } } } }],
    ['eidas', { elsi: { enabled: true }, eidas: { countries: ['DE'] } }],
  ])('stops the start at %s', async (name, config) => {
    await expect(startGateway(workspace, config)).rejects.toMatchObject(refusal('GATEWAY_CONFIG_INVALID', name));
  });

  it("refuses an issuer's entry when it is saved or imported, and allows nothing from another list", async () => {
    const validFor = { until: '2020-01-01T00:00:00Z' };
    const { did } = issuer;
    const entry = { did, credentials: [{ credentialsType: CUSTOMER, validFor }] };
    const named = 'not known: credentials.0.validFor.until';
    await expect(call(gateway.context, 'gateway.saveIssuer', { issuer: entry, mode: 'create' })).rejects.toMatchObject(
      refusal('INVALID_INPUT', named),
    );
    expect((await gateway.admin('PUT', `/issuer/${did}/credential?scope=a`, entry.credentials)).text).toContain(named);
    const original = await startMock(workspace, ({ url }) => [
      200,
      url.includes('?') ? { total: 1, items: [did] } : entry,
    ]);
    await expect(call(gateway.context, 'gateway.importIssuers', { url: original.url })).rejects.toMatchObject(
      refusal('INVALID_INPUT', named),
    );
    expect((await gateway.get(`/v4/issuers/${did}`)).status).toBe(404);

    await gateway.admin('POST', '/service', serviceOf('other', { trustedIssuersLists: [`${outside.url}/other`] }));
    for (const permission of [{ validFor }, { validUntil: validFor.until }]) {
      answers.set(`/other/v4/issuers/${did}`, [200, { did, attributes: [attribute(permission)] }]);
      expect(await outcome('other')).toBe('no_til_defined_for_credential_type');
    }
  });
});

it('takes few guesses at a short admin token', async ({ onTestFinished }) => {
  const guarded = await startGateway(workspace, {}, { TRUSTDESK_ADMIN_TOKEN: 'admin' });
  onTestFinished(() => guarded.stop());
  const statusWith = async (token: string) =>
    (await fetch(`${guarded.url}/service`, { headers: { authorization: `Bearer ${token}` } })).status;
  expect(await statusWith('admin')).toBe(200);
  for (let guess = 0; guess < 30; guess++) expect(await statusWith(`guess${guess}`)).toBe(401);
  expect(await statusWith('admin')).toBe(429);
});

it('holds a subject that a JWT names in sub alone to a limit on id', async () => {
  const other = newParty();
  const claims = [{ name: 'id', allowedValues: [stranger.did] }];
  await gateway.admin('POST', '/issuer', { did: other.did, credentials: [{ credentialsType: CUSTOMER, claims }] });
  await gateway.admin('POST', '/service', serviceOf('own', { trustedIssuersLists: ['local'] }));
  expect(await outcome('own', credentialOf(other, {}, { claims: { sub: holder.did } }))).toBe(
    'forbidden_claim_or_value',
  );
});

describe('a list of the type ebsi-v5', () => {
  const { did } = issuer;
  const list = { type: 'ebsi-v5', url: `${outside.url}/tir/` };
  const v5 = `/tir/v5/issuers/${did}`;

  beforeAll(async () => {
    await gateway.admin('POST', '/service', serviceOf('issuers', { trustedIssuersLists: [list] }));
    await gateway.admin('POST', '/service', serviceOf('participants', { trustedParticipantsLists: [list] }));
    answers.set(`/tir/v4/issuers/${did}`, [200, { did, attributes: [attribute()] }]);
  });

  it.each([
    ['issuers', 'no_til_defined_for_credential_type'],
    ['participants', 'invalid_trusted_participant_type'],
  ])('of %s is not overruled by v4', async (service, refusal) => {
    const when = (...answer: [number, unknown?]) => (answers.set(`${v5}?version=deprecated`, answer), outcome(service));
    expect(await when(200, { did, attributes: [attribute()] })).toBe('accepted');
    expect(await when(200, { did, attributes: [attribute({}, 'Revoked')] })).toBe(refusal);
    expect(await when(404)).toBe(refusal);
    expect(await when(500)).toBe('evidence_unavailable');
  });

  it('is read attribute by attribute where it has no older shape, all or nothing', async () => {
    answers.set(`${v5}?version=deprecated`, [200, { did, attributes: `${v5}/attributes`, hasAttributes: true }]);
    answers.set(`${v5}/attributes`, [200, { total: 2, items: [{ id: 'a' }], links: { next: `${v5}/attributes?p=2` } }]);
    answers.set(`${v5}/attributes?p=2`, [200, { total: 2, items: [{ id: 'b' }] }]);
    answers.set(`${v5}/attributes/a`, [200, { did, attribute: attribute({}, 'Revoked') }]);
    expect(await outcome('issuers')).toBe('evidence_unavailable');
    answers.set(`${v5}/attributes/b`, [200, { did, attribute: attribute() }]);
    expect(await outcome('issuers')).toBe('accepted');
  });

  it('is given back as it was written', async () => {
    const { oidcScopes } = (await gateway.admin('GET', '/service/issuers')).json;
    expect(oidcScopes.default.credentials[0].trustedIssuersLists).toEqual([list]);
  });
});

it('lets a configuration service turn off only the checks that the file names', async () => {
  const lax = serviceOf('shop', { holderVerification: { enabled: false }, credentialStatus: { enabled: false } });
  const credentialStatus = statusEntry({ url: `${outside.url}/down`, purpose: 'revocation' }, 7);
  answers.set('/down', [500]);
  const outcomes = async (mayDisable?: string[]) => {
    const at = await withRemote([lax], { configRepo: { mayDisable } });
    return [
      await outcome('shop', credentialOf(issuer, { id: stranger.did }), at),
      await outcome('shop', credentialOf(issuer, {}, { vc: { credentialStatus } }), at),
    ];
  };
  expect(await outcomes()).toEqual(['invalid_vc_holder', 'status_list_http_failure']);
  expect(await outcomes(['holderVerification'])).toEqual(['accepted', 'status_list_http_failure']);
  expect(await outcomes(['credentialStatus'])).toEqual(['invalid_vc_holder', 'accepted']);
});

it("gives no token while a schema's host is down, unless the operator accepts that", async () => {
  const services = [serviceOf('shop')];
  const credentialSchema = { id: `${outside.url}/schema`, type: 'JsonSchema' };
  const misfit = credentialOf(issuer, {}, { vc: { credentialSchema } });
  for (const validationMode of ['none', 'jsonLd']) {
    const at = await startGateway(workspace, { verifier: { ...verifier, validationMode }, services });
    answers.set('/schema', [200, { required: ['evidence'] }]);
    expect(await outcome('shop', misfit, at)).toBe('invalid_vc');
    for (const status of [200, 404, 503]) {
      answers.set('/schema', [status, { message: 'Back soon' }]);
      expect(await outcome('shop', misfit, at)).toBe('evidence_unavailable');
    }
  }
  const lenient = await startGateway(workspace, { verifier: { ...verifier, acceptUnreadSchemas: true }, services });
  expect(await outcome('shop', misfit, lenient)).toBe('accepted');
});
