import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { adviceOn } from '@app/gateway/services/advice';
import { parseService } from '@app/gateway/services/check-service';
import { call } from '@wiring/dispatch';
import { Workspace } from '../support/workspace';
import { CALLBACK, CUSTOMER, serviceOf, startGateway } from './support/gateway';
import { newParty } from './support/tokens';

const gateway = await startGateway(new Workspace(), { services: [serviceOf('shop')] });
const { context } = gateway;

const picks = (...keys: string[]) => ({
  jwtInclusion: { claimsToInclude: keys.map((originalKey) => ({ originalKey })) },
});
const dcqlFor = (type: string) => ({
  dcql: { credentials: [{ id: 'a', format: 'jwt_vc_json', meta: { type_values: [['VerifiableCredential', type]] } }] },
});
const definitionFor = (type: string) => ({
  presentationDefinition: {
    input_descriptors: [
      { id: 'a', constraints: { fields: [{ path: ['$.vc.type'], filter: { contains: { const: type } } }] } },
    ],
  },
});

it.each([
  [{}, dcqlFor(CUSTOMER), undefined],
  [{}, definitionFor(CUSTOMER), undefined],
  [picks('credentialSubject.level', 'level'), {}, undefined],
  [picks('$..level'), {}, undefined],
  [{}, dcqlFor('Diploma'), 'asks wallets for Diploma'],
  [{}, definitionFor('Diploma'), 'asks wallets for Diploma'],
  [picks(), {}, 'names none'],
  [picks('level'), {}, 'as credentialSubject.level'],
  [{ jwtInclusion: { claimsToInclude: [{ originalKey: 'id', newKey: 'sub' }] } }, { flatClaims: true }, 'Rename'],
])('calls a service ready only if it can give a token with claims: %j %j', (credential, scope, advice) => {
  const service = parseService(serviceOf('shop', credential, scope));
  expect(adviceOn(service, 'database')).toEqual(advice ? [expect.stringContaining(advice)] : []);
});

it('saves no issuer that could never match, in a policy or on the list', async () => {
  const { did } = newParty();
  const save = (issuer: string) => [
    call(context, 'policies.save', {
      policy: {
        version: 1,
        name: 'pins',
        rules: [{ types: ['*'], require: [{ kind: 'pinned-issuers', issuers: [issuer] }] }],
      },
    }),
    call(context, 'gateway.saveIssuer', {
      issuer: { did: issuer, credentials: [{ credentialsType: 'Diploma' }] },
      mode: 'create',
    }),
  ];
  const cuts = [1, 2, 3, 10, 20].map((length) => did.slice(0, -length));
  for (const wrong of [`${did}#${did.slice(8)}`, 'did:web:example.org#key-1', 'did:ebsi:zZeKyEJ', ...cuts]) {
    const outcomes = await Promise.allSettled(save(wrong));
    expect(outcomes, wrong).toMatchObject([
      { reason: { code: 'DID_MALFORMED' } },
      { reason: { code: 'DID_MALFORMED' } },
    ]);
  }
  await Promise.all(save(did));

  await call(context, 'registry.annotate', { did, name: 'École Normale' });
  const found = async (search: string) => (await call(context, 'gateway.issuers', { search })).total;
  expect([await found('ecole diploma'), await found(did.slice(-8)), await found('claims')]).toEqual([1, 1, 0]);
});

it('gives a phone minutes, and lists the logins that were declined or expired', async () => {
  const [declined, expired] = [randomUUID(), randomUUID()];
  for (const state of [declined, expired])
    await gateway.get('/api/v2/loginQR', { state, client_id: 'shop', redirect_uri: CALLBACK });
  gateway.setClock(240);
  const answer = await gateway.post('/api/v1/authentication_response', { state: declined, error: 'access_denied' });
  expect(answer.status).toBe(200);
  gateway.setClock(301);
  await call(context, 'gateway.stop', {});
  expect((await call(context, 'gateway.logins', { refusedOnly: true })).items).toMatchObject([
    { service: 'shop', code: 'login_expired' },
    { service: 'shop', code: 'login_declined' },
  ]);
});
