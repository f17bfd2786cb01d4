import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { clientAuthenticationAnonymous, clientAuthenticationNone } from '@openid4vc/oauth2';
import { Openid4vciClient, Openid4vciIssuer, setGlobalConfig } from '@openid4vc/openid4vci';
import { compactVerify, createRemoteJWKSet, jwtVerify } from 'jose';
import { beforeAll, describe, expect, it } from 'vitest';
import { jwkOfDidKey } from '@trust/did/key';
import { encodeJsonPart } from '@trust/jws/sign';
import { didKeySigner, partsOf, type TestSigner } from '../support/signers';
import { stubServer } from '../support/stub-server';
import { Workspace } from '../support/workspace';
import { BASE, EbsiWallet, PRE_AUTHORISED, read } from './support/ebsi-wallet';
import { CLAIMS } from './support/service';

const workspace = new Workspace();
let served: Awaited<ReturnType<Workspace['serve']>>;

beforeAll(async () => {
  setGlobalConfig({ allowInsecureUrls: true });
  writeFileSync(workspace.path('claims.json'), JSON.stringify(CLAIMS));
  served = await workspace.serve(['serve', '--as', 'university', '--port', '0']);
}, 120_000);

const offer = async (...more: string[]) =>
  (await workspace.ok('offer', '--type', 'Diploma', '--claims', 'claims.json', ...more))[0];
const verify = async (token: string) => (await workspace.run(['verify', '-', '--json'], { input: token })).records()[0];

function libraryWallet(holder: TestSigner, clientId?: string) {
  const client = new Openid4vciClient({
    callbacks: {
      fetch,
      hash: (data) => createHash('sha256').update(data).digest(),
      generateRandom: (length) => randomBytes(length),
      clientAuthentication: clientId ? clientAuthenticationNone({ clientId }) : clientAuthenticationAnonymous(),
      async signJwt(_signer, { header, payload }) {
        const input = `${encodeJsonPart(header)}.${encodeJsonPart(payload)}`;
        const signature = Buffer.from(await holder.sign(Buffer.from(input))).toString('base64url');
        return { jwt: `${input}.${signature}`, signerJwk: { ...holder.jwk } };
      },
    },
  });
  async function retrieve(accessToken: string, method: 'did' | 'jwk' = 'did') {
    const issuerMetadata = await client.resolveIssuerMetadata(served.url);
    const about = { issuerMetadata, credentialConfigurationId: 'Diploma' };
    const { alg, kid, jwk } = holder;
    const signer = method === 'did' ? { method, alg, didUrl: kid } : { method, alg, publicJwk: { ...jwk } };
    const { c_nonce: nonce } = await client.requestNonce({ issuerMetadata });
    const { jwt } = await client.createCredentialRequestJwtProof({ ...about, signer, nonce, clientId });
    return (await client.retrieveCredentials({ ...about, accessToken, proofs: { jwt: [jwt] } })).credentialResponse;
  }
  async function open(link: string) {
    const credentialOffer = await client.resolveCredentialOffer(link);
    return { credentialOffer, issuerMetadata: await client.resolveIssuerMetadata(credentialOffer.credential_issuer) };
  }
  return { client, retrieve, open };
}

const credentialIn = (response: { credentials?: unknown[] }) =>
  (response.credentials as [{ credential: string }])[0].credential;

describe("@openid4vc/openid4vci's wallet", () => {
  it.each([
    ['by reference, with a kid', [], 'did'],
    ['by value, with a jwk', ['--by-value'], 'jwk'],
  ] as const)('takes up an offer %s, and trustdesk verify accepts the credential', async (_how, flags, method) => {
    const holder = didKeySigner();
    const { client, open, retrieve } = libraryWallet(holder);
    const { link, pin } = await offer(...flags);
    const opened = await open(link);
    expect(opened.issuerMetadata.originalDraftVersion).toBe('V1');
    const { accessTokenResponse } = await client.retrievePreAuthorizedCodeAccessTokenFromOffer({
      ...opened,
      txCode: pin,
    });
    const credential = credentialIn(await retrieve(accessTokenResponse.access_token, method));

    const report = await verify(credential);
    expect(report).toMatchObject({ verdict: 'valid', subject: holder.did });
    expect(report.checks).toContainEqual(expect.objectContaining({ id: 'status', status: 'pass' }));
    expect(partsOf(credential).payload.vc.credentialSubject).toMatchObject(CLAIMS);

    await workspace.ok('credential', 'revoke', report.id);
    expect((await verify(credential)).verdict).toBe('invalid');
  });

  it('runs the code flow with PKCE for an offer', async () => {
    const holder = didKeySigner();
    const { client, open, retrieve } = libraryWallet(holder, 'wallet');
    const opened = await open((await offer('--flow', 'code', '--to', holder.did)).link);
    const redirectUri = 'https://wallet.example/callback';
    const { authorizationRequestUrl, pkce } = await client.createAuthorizationRequestUrlFromOffer({
      ...opened,
      clientId: 'wallet',
      redirectUri,
      scope: 'Diploma',
    });
    const { location } = await read(fetch(authorizationRequestUrl, { redirect: 'manual' }));
    const { code } = client.parseAndVerifyAuthorizationResponseRedirectUrl({
      url: location,
      authorizationServerMetadata: opened.issuerMetadata.authorizationServers[0]!,
    });
    const { accessTokenResponse } = await client.retrieveAuthorizationCodeAccessTokenFromOffer({
      ...opened,
      redirectUri,
      authorizationCode: code!,
      pkceCodeVerifier: pkce!.codeVerifier,
    });
    expect((await verify(credentialIn(await retrieve(accessTokenResponse.access_token)))).verdict).toBe('valid');
  });

  it('asks without an offer, and collects once an administrator has approved', async () => {
    const holder = didKeySigner();
    const { client, retrieve } = libraryWallet(holder, holder.did);
    const own = new EbsiWallet(served.url, holder);
    const { code } = await own.authorise([], { authorization_details: undefined, scope: 'Diploma' });
    const { access_token: accessToken } = await own.exchange(code);
    const { transaction_id: transactionId } = await retrieve(accessToken);
    const issuerMetadata = await client.resolveIssuerMetadata(served.url);
    const poll = async () =>
      (await client.retrieveDeferredCredentials({ issuerMetadata, accessToken, transactionId: transactionId! }))
        .deferredCredentialResponse;
    expect(await poll()).toMatchObject({ transaction_id: transactionId, interval: 5 });

    const [request] = await workspace.ok('requests');
    expect(request).toMatchObject({ applicant: { did: holder.did }, kind: { id: 'Diploma' }, state: 'waiting' });
    expect((await workspace.run(['requests', 'show', request.id.slice(0, 8)])).stdout).toMatch(
      /proved +It holds the key/,
    );
    await workspace.ok('requests', 'approve', request.id.slice(0, 8), '--claims', 'claims.json');

    expect((await verify(credentialIn(await poll()))).verdict).toBe('valid');
    await expect(poll()).rejects.toThrow(/invalid_transaction_id/);
  });
});

describe("a wallet of EBSI's dialect", () => {
  it("finds what the identity's accreditations allow, and the endpoints", async () => {
    const metadata = await read(fetch(`${served.url}/.well-known/openid-credential-issuer`));
    expect(metadata.credentials_supported.map(({ types }: any) => types.at(-1))).toEqual([
      'VerifiableAuthorisationToOnboard',
      'Diploma',
    ]);
    const diploma = metadata.credentials_supported[1];
    expect(diploma).toMatchObject({ format: 'jwt_vc', types: [...BASE, 'Diploma'], trust_framework: { name: 'ebsi' } });
    expect((await read(fetch(diploma.trust_framework.uri))).attribute.issuerType).toBe('TI');

    const server = await read(fetch(`${metadata.authorization_server}/.well-known/openid-configuration`));
    expect(server).toMatchObject({ issuer: `${served.url}/auth`, redirect_uris: [`${served.url}/auth/direct_post`] });
    expect((await read(fetch(`${served.url}/.well-known/openid-configuration`))).text).toBe(server.text);
  });

  it('is asked for an ID token in a request that the JWKS verifies, and gets the credential of its offer', async () => {
    const wallet = new EbsiWallet(served.url);
    const { link } = await offer('--flow', 'code', '--to', wallet.signer.did, '--dialect', 'ebsi', '--qr', 'offer.svg');
    expect(readFileSync(workspace.path('offer.svg'), 'utf8')).toMatch(/^<svg/);
    const { grants, credentials } = await read(fetch(new URL(link).searchParams.get('credential_offer_uri')!));
    expect(credentials).toMatchObject([{ format: 'jwt_vc', types: [...BASE, 'Diploma'] }]);

    const challenge = await wallet.authorise(['Diploma'], { ...grants.authorization_code, state: 'ours' });
    expect(challenge).toMatchObject({ status: 302, response_type: 'id_token', response_mode: 'direct_post' });
    expect(challenge.location).toMatch(/^openid:\/\/\?/);
    const keys = createRemoteJWKSet(new URL(`${wallet.server}/jwks`));
    const addressed = { issuer: wallet.server, audience: wallet.clientId };
    const { payload } = await jwtVerify((await read(fetch(challenge.request_uri))).text, keys, addressed);
    expect(payload).toMatchObject({ nonce: challenge.nonce, state: challenge.state });

    const back = await wallet.identify(challenge);
    expect(back.state).toBe('ours');
    const token = await wallet.exchange(back.code);
    expect(token.headers.get('cache-control')).toBe('no-store');
    expect((await jwtVerify(token.id_token, keys, addressed)).payload.sub).toBe(wallet.signer.did);
    expect((await verify((await wallet.request(token, ['Diploma'])).credential)).verdict).toBe('valid');
  });
});

describe("@openid4vc/openid4vci's issuer", () => {
  it("accepts the request and the proof of Trustdesk's wallet, at an address with a path", async () => {
    const [{ token: credential }] = await workspace.ok(
      'issue',
      '--as',
      'university',
      '--to',
      'student',
      '--type',
      'Diploma',
    );
    const library = new Openid4vciIssuer({
      callbacks: {
        hash: (data) => createHash('sha256').update(data).digest(),
        generateRandom: (length) => randomBytes(length),
        async verifyJwt(_signer, { compact, header }) {
          const signerJwk = { ...(await jwkOfDidKey(header.kid!.split('#')[0]!)) };
          await compactVerify(compact, signerJwk);
          return { verified: true, signerJwk };
        },
      } as ConstructorParameters<typeof Openid4vciIssuer>[0]['callbacks'],
    });
    const { url } = await stubServer(async ({ url: path }, body) => {
      if (path === '/.well-known/openid-credential-issuer/tenant') return { body: issuerMetadata.credentialIssuer };
      if (path === '/.well-known/oauth-authorization-server/tenant')
        return { body: issuerMetadata.authorizationServers[0] };
      if (path === '/token' && new URLSearchParams(body).get('tx_code') === '1234')
        return { body: { access_token: 'a' } };
      if (path === '/nonce') return { body: { c_nonce: 'n' } };
      if (path !== '/credential') return undefined;
      const request = library.parseCredentialRequest({ issuerMetadata, credentialRequest: JSON.parse(body) });
      await library.verifyCredentialRequestJwtProof({
        issuerMetadata,
        jwt: request.proofs!.jwt![0]!,
        expectedNonce: 'n',
      });
      return { body: { credentials: [{ credential }] } };
    });
    const configurations = {
      degree: {
        format: 'jwt_vc_json' as const,
        credential_definition: { type: ['VerifiableCredential', 'Diploma'] as [string, string] },
      },
    };
    const issuerMetadata: Parameters<typeof library.createCredentialOffer>[0]['issuerMetadata'] = {
      originalDraftVersion: 'V1' as never,
      credentialIssuer: library.createCredentialIssuerMetadata({
        credential_issuer: `${url}/tenant`,
        credential_endpoint: `${url}/credential`,
        nonce_endpoint: `${url}/nonce`,
        credential_configurations_supported: configurations,
      }),
      authorizationServers: [
        { issuer: `${url}/tenant`, token_endpoint: `${url}/token`, grant_types_supported: [PRE_AUTHORISED] },
      ],
      knownCredentialConfigurations: configurations,
    };
    const grants = { [PRE_AUTHORISED]: { tx_code: { length: 4 } } };
    const { credentialOffer } = await library.createCredentialOffer({
      issuerMetadata,
      credentialConfigurationIds: ['degree'],
      grants,
    });
    const [obtained] = await workspace.ok('obtain', credentialOffer, '--as', 'student', '--pin', '1234');
    expect(obtained.credentials).toMatchObject([{ token: credential, verdict: 'valid' }]);
  });
});

describe('the commands', () => {
  it('obtain takes up an offer, and says so when the PIN is wrong', async () => {
    const { link, pin, id } = await offer();
    const wrong = await workspace.run(['obtain', link, '--as', 'student', '--pin', '0', '--yes']);
    expect(wrong).toMatchObject({ status: 1, stderr: expect.stringMatching(/PIN is wrong[^]*\(ISSUER_REFUSED\)/) });
    const right = await workspace.run(['obtain', '-', '--as', 'student', '--pin', pin, '--yes'], {
      input: `<${link}>\r\n`,
    });
    expect((await verify(right.stdout)).verdict).toBe('valid');
    expect((await workspace.ok('obtain', 'list'))[0]).toMatchObject({ state: 'done', issuer: served.url });
    expect((await workspace.ok('offer', 'list'))[0]).toMatchObject({
      id,
      state: 'redeemed',
      holder: { name: 'student' },
    });
  });

  it('obtain exits with 3 while it waits, and with 1 and the reason once declined', async () => {
    const asked = await workspace.run([
      'obtain',
      served.url,
      '--as',
      'student',
      '--type',
      'Diploma',
      '--yes',
      '--json',
    ]);
    expect(asked.status).toBe(3);
    await workspace.ok('requests', 'decline', (await workspace.ok('requests'))[0].id, '--reason', 'Not enrolled.');
    const resumed = await workspace.run(['obtain', 'resume', asked.records()[0].id]);
    expect(resumed).toMatchObject({ status: 1, stdout: expect.stringContaining('Not enrolled.') });
  });

  it('serve counts requests, and logs no code, token or claim', async () => {
    const metrics = await (await fetch(`${served.url}/metrics`)).text();
    expect(metrics).toMatch(/trustdesk_issuer_requests_total\{event="collected"\} [1-9]/);
    expect(metrics).toContain('trustdesk_issuer_requests_waiting 0');
    expect(served.stderr()).toContain('/offers/1.0/:code');
    expect(served.stderr()).not.toMatch(/[\w-]{43}|Master of Science/);
  });
});
