import 'reflect-metadata';
import { KeyObject, webcrypto } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import * as x509 from '@peculiar/x509';
import * as oidc from 'openid-client';
import { describe, expect, it } from 'vitest';
import { freePort } from '../support/databases';
import { refusal } from '../support/refusal';
import { CALLBACK, clientOf, serviceOf, startGateway, writeConfig } from './support/gateway';
import { openSocket, readLoginPage } from './support/login-page';
import { application, credential, DCQL, gateway, holder, workspace } from './support/logins';
import { readRequest } from './support/wallet';

describe('openid-client as the application and @openid4vc/openid4vp as the wallet', () => {
  const cases = ['urlEncoded', 'byValue', 'byReference'].flatMap((mode) =>
    ['dcql', 'definition'].map((service) => [mode, service] as const),
  );

  it.each(cases)('complete a login in the mode %s with the service %s', async (request_mode, service) => {
    const key = await webcrypto.subtle.importKey(
      'jwk',
      application.privateKey.export({ format: 'jwk' }),
      { name: 'ECDSA', namedCurve: 'P-256' },
      false,
      ['sign'],
    );
    const authentication = service === 'definition' ? oidc.PrivateKeyJwt({ key, kid: application.kid }) : oidc.None();
    const config = await oidc.discovery(
      new URL(`${gateway.url}/services/${service}`),
      service,
      undefined,
      authentication,
      {
        execute: [oidc.allowInsecureRequests, oidc.enableNonRepudiationChecks],
      },
    );
    const [pkceCodeVerifier, expectedState] = [oidc.randomPKCECodeVerifier(), oidc.randomState()];
    const expectedNonce = service === 'dcql' ? oidc.randomNonce() : undefined;
    const start = oidc.buildAuthorizationUrl(config, {
      redirect_uri: CALLBACK,
      scope: 'openid default',
      state: expectedState,
      code_challenge: await oidc.calculatePKCECodeChallenge(pkceCodeVerifier),
      code_challenge_method: 'S256',
      request_mode,
      ...(expectedNonce && { nonce: expectedNonce }),
    });

    const { walletUrl, query } = readLoginPage(await (await fetch(start)).text());
    const socket = openSocket(gateway.url, query);
    expect(await socket.next()).toEqual({ type: 'session' });
    const wallet = await readRequest(walletUrl);
    expect(wallet.resolved.jar?.sendBy).toBe({ byValue: 'value', byReference: 'reference' }[request_mode]);
    expect(await wallet.present(holder, credential)).toMatchObject({ status: 200, json: {} });

    const { redirectUrl } = await socket.next();
    const tokens = await oidc.authorizationCodeGrant(config, new URL(redirectUrl), {
      pkceCodeVerifier,
      expectedState,
      expectedNonce,
    });
    expect(tokens.claims()).toMatchObject({
      sub: holder.did,
      aud: [service],
      verifiableCredential: { credentialSubject: { level: 'GOLD' } },
    });
    expect((await oidc.refreshTokenGrant(config, tokens.refresh_token!)).claims()!.sub).toBe(holder.did);
  });

  it('complete a login with a verifier that is known by its certificate, and refuse a name that it lacks', async () => {
    const keys = await webcrypto.subtle.generateKey({ name: 'ECDSA', namedCurve: 'P-256' }, true, ['sign', 'verify']);
    const extensions = [new x509.SubjectAlternativeNameExtension([{ type: 'dns', value: 'localhost' }])];
    const signingAlgorithm = { name: 'ECDSA', hash: 'SHA-256' };
    const certificate = await x509.X509CertificateGenerator.createSelfSigned(
      { name: 'CN=other.example', keys: keys as any, extensions, signingAlgorithm },
      webcrypto as any,
    );
    writeFileSync(workspace.path('client.crt'), certificate.toString('pem'));
    writeFileSync(
      workspace.path('client.key'),
      KeyObject.from(keys.privateKey).export({ type: 'sec1', format: 'pem' }),
    );
    const port = await freePort();
    const config = (name: string) => ({
      server: { host: `http://localhost:${port}`, port },
      services: [serviceOf('shop', {}, { dcql: DCQL })],
      verifier: {
        clientIdentification: {
          id: `x509_san_dns:${name}`,
          keyPath: 'client.key',
          certificatePath: 'client.crt',
          requestKeyAlgorithm: 'ES256',
        },
      },
    });
    await expect(startGateway(workspace, config('other.example'))).rejects.toMatchObject(
      refusal('GATEWAY_CONFIG_INVALID', 'other.example as a DNS name'),
    );

    const served = await workspace.serve(['serve', '--config', writeConfig(workspace, config('localhost'))]);
    const wallet = await readRequest((await clientOf(served.url).get('/api/v1/samedevice', { state: 's' })).location);
    expect(wallet.resolved.client).toMatchObject({ prefix: 'x509_san_dns', identifier: 'localhost' });
    expect((await wallet.present(holder, credential)).status).toBe(302);
    await served.stop();
  });
});
