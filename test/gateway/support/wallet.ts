import { createHash, X509Certificate } from 'node:crypto';
import { setGlobalConfig } from '@openid4vc/oauth2';
import { Openid4vpClient } from '@openid4vc/openid4vp';
import { compactVerify, importJWK } from 'jose';
import { jwkOfDidKey } from '@trust/did/key';
import type { JwsSigner } from '@trust/signer';
import { answerOf } from './client';
import { presentationOf } from './tokens';

setGlobalConfig({ allowInsecureUrls: true });

const certificateOf = (base64: string) => new X509Certificate(Buffer.from(base64, 'base64'));

const wallet = new Openid4vpClient({
  callbacks: {
    fetch: (url: any, init: any) => fetch(url, { ...init, redirect: 'manual' }),
    hash: (data: Uint8Array) => createHash('sha256').update(data).digest(),
    getX509CertificateMetadata: (base64: string) => ({
      sanDnsNames: certificateOf(base64)
        .subjectAltName!.split(', ')
        .map((name) => name.replace('DNS:', '')),
      sanUriNames: [],
    }),
    async verifyJwt(signer: any, { compact }: any) {
      const signerJwk =
        signer.method === 'x5c'
          ? certificateOf(signer.x5c[0]).publicKey.export({ format: 'jwk' })
          : await jwkOfDidKey(signer.didUrl.split('#')[0]);
      await compactVerify(compact, await importJWK({ ...signerJwk }, signer.alg));
      return { verified: true, signerJwk };
    },
  } as any,
});

/** Reads a request as `@openid4vc/openid4vp` does, with every check that it makes. */
export async function readRequest(walletUrl: string) {
  const { params } = wallet.parseOpenid4vpAuthorizationRequest({ authorizationRequest: walletUrl });
  const resolved = await wallet.resolveOpenId4vpAuthorizationRequest({
    authorizationRequestPayload: params,
    responseMode: { type: 'direct_post' },
  });
  const request = resolved.authorizationRequestPayload as any;

  /** `at` sends the answer to another replica. */
  async function send(vp_token: any, at?: string) {
    const authorizationRequestPayload = {
      ...request,
      response_uri: at ? `${at}/api/v1/authentication_response` : request.response_uri,
    };
    const created = await wallet.createOpenid4vpAuthorizationResponse({
      authorizationRequestPayload,
      authorizationResponsePayload: { vp_token },
    });
    const sent = wallet.submitOpenid4vpAuthorizationResponse({ authorizationRequestPayload, ...created } as any);
    return answerOf(sent.then(({ response }) => response));
  }

  const challenge = { aud: resolved.client.effective, nonce: request.nonce as string };
  return {
    request,
    resolved,
    challenge,
    send,
    async present(holder: JwsSigner, credentials: unknown, { claims = {}, at = undefined as string | undefined } = {}) {
      const token = await presentationOf(holder, credentials, { ...challenge, ...claims });
      return send(request.dcql_query ? { [request.dcql_query.credentials[0].id]: [token] } : token, at);
    },
  };
}
