import { p256 } from '@noble/curves/nist.js';
import { beforeAll, expect, it } from 'vitest';
import { encodeJsonPart } from '@trust/jws/sign';
import { Workspace } from '../support/workspace';
import { serviceOf, startGateway, type TestGateway } from './support/gateway';
import { credentialOf, newParty, now, presentationOf, sdJwtOf, withKeyBinding } from './support/tokens';

const workspace = new Workspace();
const [issuer, holder] = [newParty(), newParty()];
const DAY = 86_400;
const services = [serviceOf('shop'), serviceOf('bank')];
const credential = await credentialOf(issuer, { id: holder.did });
const present = (claims = {}) => presentationOf(holder, credential, { aud: ['shop', 'bank'], ...claims });

let gateway: TestGateway;
beforeAll(async () => void (gateway = await startGateway(workspace, { services })));

const outcome = async (token: string | Promise<string>, at = gateway, service = 'shop') =>
  (await at.grant(service, await token)).json.summary ?? 'accepted';

/** The other signature that ECDSA admits, which anyone can work out. */
function withOtherS(token: string) {
  const cut = token.lastIndexOf('.') + 1;
  const { r, s } = p256.Signature.fromBytes(Buffer.from(token.slice(cut), 'base64url'));
  const other = new p256.Signature(r, p256.Point.Fn.ORDER - s);
  return token.slice(0, cut) + Buffer.from(other.toBytes()).toString('base64url');
}

const FORMS: Record<string, (token: string) => string> = {
  'as it is': (token) => token,
  'with the other signature': withOtherS,
  'in base64url': (token) => Buffer.from(token).toString('base64url'),
  'in a list, with space': (token) => JSON.stringify([` ${token}\n`]),
  'as a DCQL answer': (token) => encodeJsonPart({ a: [token] }),
  'in an envelope': (token) =>
    JSON.stringify({
      '@context': 'https://www.w3.org/ns/credentials/v2',
      type: 'EnvelopedVerifiablePresentation',
      id: `data:application/vp+jwt,${token}`,
    }),
};

it.each(Object.entries(FORMS))('takes a JWT or an SD-JWT %s once, and then in no form', async (_name, first) => {
  const sdJwt = await sdJwtOf(issuer, holder, { level: 'GOLD' });
  for (const token of [await present(), await withKeyBinding(sdJwt, holder, { aud: 'shop', nonce: 'n' })]) {
    expect(await outcome(first(token))).toBe('accepted');
    for (const form of Object.values(FORMS)) expect(await outcome(form(token))).toBe('presentation_replayed');
  }
});

it('knows it again as a JWS in JSON, at another service, and in a token exchange', async () => {
  const token = await present();
  expect(await outcome(token)).toBe('accepted');
  const [header, payload, signature] = token.split('.');
  expect(await outcome(JSON.stringify([{ protected: header, payload, signature }]))).toBe('presentation_replayed');
  expect(await outcome(token, gateway, 'bank')).toBe('presentation_replayed');
  const exchange = await gateway.post('/token', {
    grant_type: 'urn:ietf:params:oauth:grant-type:token-exchange',
    subject_token_type: 'urn:eu:oidf:vp_token',
    subject_token: token,
    resource: 'shop',
  });
  expect(exchange.json.summary).toBe('presentation_replayed');
});

it('lets one presentation answer two queries, and does not spend one that was refused', async () => {
  const token = await present();
  expect((await gateway.grant('shop', JSON.stringify([token, 'broken']))).status).toBe(400);
  expect(await outcome(JSON.stringify({ a: token, b: token }))).toBe('accepted');
});

it.each([
  ['is 20 days old and lasts ten years', { iat: now() - 20 * DAY, exp: now() + 3650 * DAY }, 'invalid_token'],
  ['has only an old nbf', { iat: undefined, nbf: now() - DAY }, 'invalid_token'],
  ['hides its age and lasts long', { iat: undefined, exp: now() + DAY }, 'invalid_token'],
  ['is dated ahead', { iat: now() + DAY, exp: now() + 2 * DAY }, 'invalid_token'],
  ['is new and lasts ten years', { exp: now() + 3650 * DAY }, 'accepted'],
  ['has no iat and expires soon', { iat: undefined }, 'accepted'],
])('judges one that %s', async (_case, claims, expected) => {
  expect(await outcome(present(claims))).toBe(expected);
});

it.each([
  [{}, { exp: now() + 3650 * DAY }],
  [{}, { iat: undefined, exp: now() + 3600 }],
  [{ maxAge: 0 }, { iat: undefined, exp: undefined }],
])('under %j never takes one again later (%#)', async (tokenGrant, claims) => {
  const own = await startGateway(workspace, { verifier: { tokenGrant }, services });
  const token = await present(claims);
  expect(await outcome(token, own)).toBe('accepted');
  for (const seconds of [600, 3590, 3610, 3700, 3800, 40 * DAY]) {
    own.setClock(seconds);
    expect(await outcome(token, own)).not.toBe('accepted');
  }
});

it('takes one again where the operator says so, while it is fresh', async () => {
  const lenient = await startGateway(workspace, { verifier: { tokenGrant: { singleUse: false } }, services });
  const token = await present({ exp: now() + DAY });
  expect([await outcome(token, lenient), await outcome(token, lenient)]).toEqual(['accepted', 'accepted']);
  lenient.setClock(3700);
  expect(await outcome(token, lenient)).toBe('invalid_token');
});
