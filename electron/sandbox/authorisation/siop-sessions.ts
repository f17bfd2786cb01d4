import { createCipheriv, createHash, createHmac, randomBytes, randomUUID } from 'node:crypto';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import type { FastifyInstance } from 'fastify';
import { CompactEncrypt, importJWK } from 'jose';
import { messageOf } from '@shared/errors/index';
import { splitDidUrl } from '@trust/did/parse';
import { isObject } from '@trust/json';
import { decodeJws } from '@trust/jws/decode';
import { pointOf, publicJwkOf } from '@trust/keys/jwk';
import type { PublicJwk } from '@trust/records';
import { clockSeconds } from '../chain/node';
import { decoded, insist, Rejection, requireSignature } from '../credentials/signature';
import { badParameters, Problem } from '../problem';
import type { Sandbox } from '../sandbox';
import type { AccessTokens } from './access-tokens';

const SCOPE = 'openid did_authn';
const API_NAME = 'authorisation-api';
const SESSION_SECONDS = 900;
const ALGORITHMS = ['RS256', 'ES256', 'ES256K', 'EdDSA'];

/** ECIES as eth-crypto writes it: in hex, the IV, the ephemeral key, the MAC and the ciphertext. */
function sealToPoint(plaintext: Buffer, jwk: PublicJwk): string {
  const ephemeral = secp256k1.utils.randomSecretKey();
  const shared = secp256k1.getSharedSecret(ephemeral, pointOf(jwk)).subarray(1);
  const keys = createHash('sha512').update(shared).digest();
  const iv = randomBytes(16);
  const cipher = createCipheriv('aes-256-cbc', keys.subarray(0, 32), iv);
  const ciphertext = Buffer.concat([cipher.update(plaintext), cipher.final()]);
  const signed = Buffer.concat([iv, secp256k1.getPublicKey(ephemeral, false), ciphertext]);
  const mac = createHmac('sha256', keys.subarray(32)).update(signed).digest();
  return Buffer.concat([iv, secp256k1.getPublicKey(ephemeral), mac, ciphertext]).toString('hex');
}

async function seal(content: object, key: unknown): Promise<string> {
  const plaintext = Buffer.from(JSON.stringify(content));
  try {
    const jwk = publicJwkOf(key);
    if (jwk.crv === 'secp256k1') return sealToPoint(plaintext, jwk);
    const alg = jwk.kty === 'RSA' ? 'RSA-OAEP-256' : 'ECDH-ES';
    return await new CompactEncrypt(plaintext)
      .setProtectedHeader({ alg, enc: 'A256GCM' })
      .encrypt(await importJWK({ ...jwk }, alg));
  } catch (error) {
    throw new Rejection(`invalid encryption_key: ${messageOf(error)}`);
  }
}

function fieldOf(body: unknown, name: string): unknown {
  if (body instanceof URLSearchParams) return body.get(name);
  return isObject(body) ? body[name] : undefined;
}

/** Authorisation v2, whose session tokens the oldest APIs take. Only a registered DID can sign in. */
export function siopRoutes(app: FastifyInstance, sandbox: Sandbox, tokens: AccessTokens): void {
  const sessionsUrl = `${sandbox.baseUrl}/authorisation/v2/siop-sessions`;
  const kid = tokens.key.thumbprint;

  async function openSession(idToken: string) {
    const jws = decoded(idToken);
    const { alg, kid: signerKey } = jws.header;
    const { claims, nonce, exp } = jws.payload;
    const { did } = splitDidUrl(String(signerKey));
    insist(
      ALGORITHMS.includes(String(alg)),
      `Algorithm ${String(alg)} not supported. Supported algorithms: ${JSON.stringify(ALGORITHMS)}`,
    );
    insist(isObject(claims) && claims.encryption_key, 'no encryption_key found in the claims');
    insist(exp === undefined || Number(exp) > clockSeconds(), 'invalid_jwt: JWT has expired');
    insist(did.startsWith('did:ebsi:'), 'The kid must name a key of a registered DID');
    await requireSignature(sandbox, jws, did, 'authentication');

    const session = { iss: API_NAME, sub: did, aud: 'ebsi-core-services', nonce: randomUUID(), login_hint: 'did_siop' };
    const sealed = await seal(
      { access_token: await tokens.issue(session, SESSION_SECONDS), did, nonce },
      claims.encryption_key,
    );
    const proof = await tokens.issue(
      { iss: API_NAME, did, ake1_nonce: nonce, ake1_enc_payload: sealed },
      SESSION_SECONDS,
    );
    return {
      ake1_enc_payload: sealed,
      ake1_sig_payload: decodeJws(proof).payload,
      ake1_jws_detached: proof.replace(/\..*\./, '..'),
      kid,
    };
  }

  app.post('/authentication-requests', async ({ body }, reply) => {
    if (fieldOf(body, 'scope') !== SCOPE) throw badParameters(`scope must be equal to ${SCOPE}`);
    const fields = { response_type: 'id_token', client_id: sessionsUrl, scope: SCOPE, nonce: randomUUID() };
    const request = await tokens.issue(
      { ...fields, iss: API_NAME, redirect_uri: sessionsUrl, response_mode: 'post' },
      SESSION_SECONDS,
    );
    return reply
      .type('text/plain; charset=utf-8')
      .send(`openid://?${new URLSearchParams({ ...fields, request }).toString()}`);
  });

  app.post('/siop-sessions', async ({ body }) => {
    const idToken = fieldOf(body, 'id_token');
    if (typeof idToken !== 'string') throw badParameters('id_token must be a jwt string');
    return openSession(idToken).catch((error: unknown) => {
      throw error instanceof Rejection ? new Problem(400, 'Invalid ID Token', error.message) : error;
    });
  });
}
