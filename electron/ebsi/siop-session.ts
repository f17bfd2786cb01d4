import { randomUUID } from 'node:crypto';
import { exportJWK, generateKeyPair, jwtDecrypt } from 'jose';
import { TrustdeskError } from '@shared/errors/index';
import { signJws } from '@trust/jws/sign';
import { isObject, parseJson } from '@trust/json';
import type { JwsSigner } from '@trust/signer';
import { secondsOf } from '@trust/time';
import { isBearerToken, type AccessToken } from './authorisation';
import { detailOf, unexpectedStatus, unusableReply } from './http-errors';
import type { RestClient } from './rest';

const TITLE = 'Authorisation v2';
const SESSION_SECONDS = 900;
const ID_TOKEN_SECONDS = 300;

/**
 * The token that Schemas v2 and Timestamp v3 take. The server keeps nothing from an authentication request, so none is
 * made. It seals the token to a key of ours, in the manner of the ID token's algorithm: `signer` must be ES256.
 */
export async function openSiopSession(
  { http, network }: RestClient,
  signer: JwsSigner,
  now: Date,
  signal: AbortSignal,
): Promise<AccessToken> {
  const url = `${network.baseUrl}/authorisation/v2/siop-sessions`;
  const { publicKey, privateKey } = await generateKeyPair('ECDH-ES', { crv: 'P-256' });
  const nonce = randomUUID();
  const idToken = await signJws(signer, {
    iss: 'https://self-issued.me/v2',
    sub: signer.did,
    aud: url,
    nonce,
    iat: secondsOf(now),
    exp: secondsOf(now) + ID_TOKEN_SECONDS,
    claims: { encryption_key: await exportJWK(publicKey) },
  });
  const reply = await http.request({
    url,
    method: 'POST',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: new URLSearchParams({ id_token: idToken }).toString(),
    signal,
  });
  if (reply.status === 400)
    throw new TrustdeskError('ACCESS_REFUSED', `${TITLE} opened no session: ${detailOf(reply)}`);
  if (reply.status !== 200) throw unexpectedStatus(TITLE, reply);
  const answer = parseJson(reply.body);
  const sealed = isObject(answer) ? String(answer.ake1_enc_payload) : '';
  const session = (await jwtDecrypt(sealed, privateKey).catch(() => undefined))?.payload;
  if (session?.nonce !== nonce || !isBearerToken(session.access_token)) throw unusableReply(TITLE);
  return { token: session.access_token, lifeSeconds: SESSION_SECONDS };
}
