import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { Workspace } from '../support/workspace';
import { CUSTOMER, serviceOf, startGateway, type TestGateway } from './support/gateway';
import { credentialOf, newParty, presentationOf, sdJwtOf, withKeyBinding } from './support/tokens';
import { readRequest } from './support/wallet';

const [issuer, holder] = [newParty(), newParty()];
const STAFF = 'StaffCredential';
const EITHER = [CUSTOMER, STAFF].map((type) => ({ type, trustedIssuersLists: ['*'] }));

let gateway: TestGateway;
let count = 0;
beforeAll(async () => void (gateway = await startGateway(new Workspace())));

async function serviceWith(scope: object) {
  const id = `service-${count++}`;
  expect((await gateway.admin('POST', '/service', serviceOf(id, {}, scope))).text).toBe('');
  return id;
}

const presented = async (subject: object, type = CUSTOMER) =>
  presentationOf(holder, await credentialOf(issuer, subject, { type }), { aud: gateway.url });
const disclosed = async (claims: object) =>
  withKeyBinding(await sdJwtOf(issuer, holder, claims), holder, { aud: gateway.url, nonce: 'n' });
const outcome = async (service: string, token: unknown) =>
  (await gateway.grant(service, typeof token === 'string' ? token : JSON.stringify(token))).json.summary ?? 'accepted';

describe('a presentation definition', () => {
  const withField = (field: object, descriptor = {}) =>
    serviceWith({
      presentationDefinition: {
        id: 'pd',
        input_descriptors: [{ id: 'one', constraints: { fields: [field] }, ...descriptor }],
      },
    });
  const path = ['$.absent', '$.vc.credentialSubject.level'];

  it.each([
    [undefined, 0, undefined],
    [{ const: 'GOLD' }, 'GOLD', 'SILVER'],
    [{ type: 'string', enum: ['GOLD'] }, ['SILVER', 'GOLD'], ['SILVER']],
    [{ pattern: '^GO' }, 'GOLD', [7, 'SILVER']],
    [{ type: 'number', minimum: 18 }, 18, '18'],
    [{ contains: { const: 'GOLD' } }, 'GOLD', 'SILVER'],
    [{ type: 'string', pattern: '^(a+)+$' }, 'aaa', `${'a'.repeat(5000)}!`],
  ])('holds a field to the filter %j', async (filter, good, bad) => {
    const service = await withField({ path, filter });
    expect(await outcome(service, await presented({ level: good }))).toBe('accepted');
    expect(await outcome(service, await presented({ level: bad }))).toBe('query_not_satisfied');
  });

  it('reads paths from the credential too, and lets an optional field be absent', async () => {
    expect(await outcome(await withField({ path: ['$.credentialSubject.level'] }), await presented({ level: 1 }))).toBe(
      'accepted',
    );
    expect(await outcome(await withField({ path, optional: true }), await presented({}))).toBe('accepted');
  });

  it('holds a credential to the formats, as the standard and as FIWARE spell them', async () => {
    for (const format of [
      { 'dc+sd-jwt': { 'sd-jwt_alg_values': ['ES256'] } },
      [{ formatKey: 'sd+jwt-vc', alg: ['ES256'] }],
    ]) {
      const service = await withField({ path: ['$.level', ...path] }, { format });
      expect(await outcome(service, await disclosed({ level: 1 }))).toBe('accepted');
      expect(await outcome(service, await disclosed({}))).toBe('query_not_satisfied');
      expect(await outcome(service, await presented({ level: 1 }))).toBe('query_not_satisfied');
    }
    expect(
      await outcome(
        await withField({ path }, { format: { jwt_vc: { alg: ['EdDSA'] } } }),
        await presented({ level: 1 }),
      ),
    ).toBe('query_not_satisfied');
  });

  it('lets the wallet choose where submission requirements say so', async () => {
    const input_descriptors = [CUSTOMER, STAFF].map((type) => ({
      id: type,
      group: ['A'],
      constraints: { fields: [{ path: ['$.vc.type'], filter: { contains: { const: type } } }, { path }] },
    }));
    const choosing = (requirement: object) =>
      serviceWith({
        credentials: EITHER,
        presentationDefinition: { input_descriptors, submission_requirements: [requirement] },
      });
    const one = await choosing({ rule: 'all', from_nested: [{ rule: 'pick', count: 1, from: 'A' }] });
    expect(await outcome(one, await presented({ level: 1 }, STAFF))).toBe('accepted');
    expect(await outcome(one, await presented({}, STAFF))).toBe('query_not_satisfied');
    expect(await outcome(await choosing({ rule: 'all', from: 'A' }), await presented({ level: 1 }))).toBe(
      'query_not_satisfied',
    );
    expect(await outcome(await choosing({ rule: 'pick', min: 0, from: 'A' }), await presented({}, 'Other'))).toBe(
      'no_valid_verification_context',
    );
  });

  it('is not answered by a credential that the scope does not trust', async () => {
    const credentials = [
      await credentialOf(issuer, {}),
      await credentialOf(holder, { level: 1 }, { type: 'SelfMade' }),
    ];
    expect(
      await outcome(await withField({ path }), await presentationOf(holder, credentials, { aud: gateway.url })),
    ).toBe('query_not_satisfied');
  });
});

describe('a DCQL query', () => {
  const query = (id: string, type = CUSTOMER, more = {}) => ({
    id,
    format: 'jwt_vc_json',
    meta: { type_values: [[type]] },
    ...more,
  });

  it('holds each answer to its own query', async () => {
    const claims = [{ path: ['credentialSubject', 'roles', null], values: ['ADMIN'] }];
    const service = await serviceWith({ dcql: { credentials: [query('customer', CUSTOMER, { claims })] } });
    const ofAdmin = () => presented({ roles: ['USER', 'ADMIN'] });
    const [good, bad] = [await ofAdmin(), await presented({ roles: ['USER'] })];
    for (const token of [{ customer: await ofAdmin() }, { customer: [await ofAdmin()] }, await ofAdmin()])
      expect(await outcome(service, token)).toBe('accepted');
    for (const token of [
      { customer: bad },
      bad,
      { other: good },
      { customer: [good, good] },
      { customer: await disclosed({}) },
    ]) {
      expect(await outcome(service, token)).toBe('query_not_satisfied');
    }
  });

  it('needs what an SD-JWT has withheld', async () => {
    const credentials = [
      { id: 'sd', format: 'dc+sd-jwt', meta: { vct_values: [CUSTOMER] }, claims: [{ path: ['email'] }] },
    ];
    const service = await serviceWith({ dcql: { credentials } });
    expect(await outcome(service, { sd: [await disclosed({ email: 'a@example.org' })] })).toBe('accepted');
    expect(await outcome(service, { sd: [await disclosed({ name: 'A' })] })).toBe('query_not_satisfied');
  });

  it('lets the wallet choose where credential sets say so', async () => {
    const credentials = [query('customer'), query('staff', STAFF)];
    const staff = await presented({}, STAFF);
    const either = await serviceWith({
      credentials: EITHER,
      dcql: { credentials, credential_sets: [{ options: [['customer'], ['staff']] }] },
    });
    expect(await outcome(either, { staff })).toBe('accepted');
    expect(await outcome(either, { customer: staff })).toBe('query_not_satisfied');
    expect(await outcome(await serviceWith({ credentials: EITHER, dcql: { credentials } }), { staff })).toBe(
      'no_valid_verification_context',
    );
  });

  it("goes to the wallet in valid form, however FIWARE's files wrote it", async () => {
    const written = { id: 'a', format: 'jwt_vc_json', meta: { vct_values: [CUSTOMER] }, claims: [], claim_sets: null };
    const credential_sets = [{ options: [['a']], required: false }];
    const client_id = await serviceWith({ dcql: { credentials: [written], credential_sets } });
    const wallet = await readRequest((await gateway.get('/api/v1/samedevice', { state: 'dcql', client_id })).location);
    expect(wallet.request.dcql_query).toEqual({
      credentials: [{ id: 'a', format: 'jwt_vc_json', meta: { vct_values: [CUSTOMER], type_values: [[CUSTOMER]] } }],
      credential_sets,
    });
  });
});

it('answers any vp_token with a refusal, and never with a fault of its own', async () => {
  const service = await serviceWith({});
  const good = await presented({});
  const changed = fc
    .tuple(fc.nat(good.length - 1), fc.constantFrom('', '.', '~', '"', '%'))
    .map(([at, text]) => good.slice(0, at) + text + good.slice(at + 1));
  const tokens = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.json(),
    fc.base64String(),
    changed.filter((token) => token !== good),
  );
  await fc.assert(
    fc.asyncProperty(tokens, async (token) => void expect((await gateway.grant(service, token)).status).toBe(400)),
  );
});
