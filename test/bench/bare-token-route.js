// The least that a vp_token grant can do: check the two signatures, and sign one token.
import { createPublicKey, generateKeyPairSync, sign, verify } from 'node:crypto';
import { readFileSync } from 'node:fs';
import formbody from '@fastify/formbody';
import fastify from 'fastify';

const KEYS_KEPT = 2048;

const { issuerJwk, holderJwks } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const jose = (key) => ({ key, dsaEncoding: 'ieee-p1363' });
const imported = (jwk) => jose(createPublicKey({ key: jwk, format: 'jwk' }));
const issuerKey = imported(issuerJwk);
const tokenKey = jose(generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey);
// A few holders are all kept. Many are imported as they come, as a server must that has never seen them.
const keptKeys =
  Object.keys(holderJwks).length <= KEYS_KEPT
    ? new Map(Object.entries(holderJwks).map(([did, jwk]) => [did, imported(jwk)]))
    : undefined;

const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');

function checked(token, keyOf) {
  const [header, body, signature] = token.split('.');
  const payload = JSON.parse(Buffer.from(body, 'base64url').toString());
  if (verify('sha256', Buffer.from(`${header}.${body}`), keyOf(payload.iss), Buffer.from(signature, 'base64url')))
    return payload;
  throw new Error('The signature does not match.');
}

const app = fastify().register(formbody);
app.post('/services/:id/token', async ({ body }) => {
  const { iss, vp } = checked(body.vp_token, (did) => keptKeys?.get(did) ?? imported(holderJwks[did]));
  const { vc } = checked(vp.verifiableCredential[0], () => issuerKey);
  const input = `${encode({ alg: 'ES256' })}.${encode({ sub: iss, verifiableCredential: vc })}`;
  const token = `${input}.${sign('sha256', Buffer.from(input), tokenKey).toString('base64url')}`;
  return { token_type: 'Bearer', access_token: token, id_token: token };
});
console.log(await app.listen({ host: '127.0.0.1', port: 0 }));
