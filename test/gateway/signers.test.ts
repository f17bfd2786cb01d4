import 'reflect-metadata';
import { webcrypto } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import * as x509 from '@peculiar/x509';
import { describe, expect, it } from 'vitest';
import { machinePresentation } from '@gateway/verifier/login/machine-login';
import { signingKeyOfPem } from '@keys/gateway-keys';
import { signerOf } from '@keys/key-handle';
import { didJwkOf } from '@trust/did/jwk';
import { BUNDLED_CONTEXTS } from '@trust/formats/linked-data/contexts';
import { signJws } from '@trust/jws/sign';
import { Workspace } from '../support/workspace';
import { clientOf, serviceOf, startGateway, startMock, writeConfig, type Client } from './support/gateway';
import { credentialOf, newParty, payloadOf, presentationOf, type Party } from './support/tokens';
import { newKeyPair } from '../support/key-pair';

const workspace = new Workspace();
const holder = newParty();
const P256 = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };

async function selfSigned(party: Party, name: string, extensions: x509.Extension[] = []) {
  const keys = {
    privateKey: await webcrypto.subtle.importKey('jwk', party.privateKey.export({ format: 'jwk' }), P256, true, [
      'sign',
    ]),
    publicKey: await webcrypto.subtle.importKey('jwk', party.jwk, P256, true, ['verify']),
  };
  const notBefore = new Date(Date.now() - 86_400_000);
  return x509.X509CertificateGenerator.createSelfSigned(
    { name, keys: keys as any, extensions, notBefore, signingAlgorithm: P256 },
    webcrypto as any,
  );
}

const outcome = async (gateway: Client, credential: unknown, service = 'shop') =>
  (await gateway.grant(service, await presentationOf(holder, await credential, { aud: service }))).json.summary ??
  'accepted';

describe('a did:web issuer', () => {
  it("counts only with a key that may assert, and as a Gaia-X participant only on the registry's word", async () => {
    const [host, asserting, other] = [newParty(), newParty(), newParty()];
    const tls = await selfSigned(host, 'CN=test', [
      new x509.SubjectAlternativeNameExtension([{ type: 'ip', value: '127.0.0.1' }]),
    ]);
    const chain = (await selfSigned(asserting, 'CN=Participant')).toString('pem');
    const server = createServer(
      { cert: tls.toString('pem'), key: host.privateKey.export({ type: 'pkcs8', format: 'pem' }) },
      ({ url }, response) => {
        const method = (name: string, { jwk }: Party) => ({
          id: `${did}#${name}`,
          type: 'JsonWebKey2020',
          controller: did,
          publicKeyJwk: { ...jwk, x5u: `${origin}/chain.pem` },
        });
        const document = {
          id: did,
          verificationMethod: [method('assert', asserting), method('other', other)],
          assertionMethod: ['#assert'],
          authentication: ['#other'],
        };
        response.end(url === '/chain.pem' ? chain : JSON.stringify(document));
      },
    ).listen(0, '127.0.0.1');
    await once(server, 'listening');
    workspace.cleanups.push(() => server.close().closeAllConnections());
    const origin: string = `https://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const did: string = `did:web:${encodeURIComponent(new URL(origin).host)}`;

    let registryAnswer = 409;
    const registry = await startMock(workspace, () => [registryAnswer, {}]);
    const services = [
      serviceOf('shop'),
      serviceOf('gaia-x', { trustedParticipantsLists: [{ type: 'gaia-x', url: registry.url }] }),
    ];
    writeFileSync(workspace.path('authority.pem'), tls.toString('pem'));
    const config = writeConfig(workspace, { verifier: { allowedHosts: [origin] }, services });
    const served = await workspace.serve(['serve', '--port', '0', '--config', config], {
      NODE_EXTRA_CA_CERTS: workspace.path('authority.pem'),
    });
    const gateway = clientOf(served.url);

    const credential = await credentialOf({ ...asserting, did, kid: `${did}#assert` }, {});
    expect(await outcome(gateway, credential)).toBe('accepted');
    expect(await outcome(gateway, credentialOf({ ...other, did, kid: `${did}#other` }, {}))).toBe('invalid_token');
    expect(await outcome(gateway, credential, 'gaia-x')).toBe('invalid_trusted_participant_type');
    registryAnswer = 200;
    expect(await outcome(gateway, credential, 'gaia-x')).toBe('accepted');
    expect(registry.received.slice(-2)).toMatchObject([
      { url: '/v2/api/trustAnchor/chain/file', body: `{"uri":"${origin}/chain.pem"}` },
      { url: '/v2/api/trustAnchor/chain', body: expect.stringContaining('BEGIN CERTIFICATE') },
    ]);
  });
});

describe('a did:elsi issuer', () => {
  it('counts only when it is switched on and the validation service vouches for it', async () => {
    const company = newParty();
    const x5c = [(await selfSigned(company, 'CN=Company, 2.5.4.97=VATES-1')).toString('base64')];
    const issuedAs = async (did: string) =>
      signJws({ ...company, kid: did }, payloadOf(await credentialOf({ ...company, did }, {})), { x5c });
    let validSignaturesCount = 1;
    const validator = await startMock(workspace, () => [
      200,
      { simpleReport: { signaturesCount: 1, validSignaturesCount } },
    ]);
    const start = (enabled: boolean) =>
      startGateway(workspace, {
        services: [serviceOf('shop')],
        elsi: { enabled, validationEndpoint: { host: validator.url } },
      });
    const gateway = await start(true);

    expect(await outcome(gateway, issuedAs('did:elsi:VATES-1'))).toBe('accepted');
    expect(validator.received.at(-1)!.url).toBe('/validateSignature');
    expect(await outcome(gateway, issuedAs('did:elsi:VATES-2'))).toBe('invalid_token');
    expect(await outcome(await start(false), issuedAs('did:elsi:VATES-1'))).toBe('invalid_token');
    validSignaturesCount = 0;
    expect(await outcome(gateway, issuedAs('did:elsi:VATES-1'))).toBe('invalid_token');
  });
});

describe('a JSON-LD presentation, as the gateway makes one for a protected list', () => {
  it('is accepted, and refused once anything under either proof is changed', async () => {
    const load = (name: string) => import(name);
    const [vc, { Ed25519Signature2020 }, { Ed25519VerificationKey2020 }] = await Promise.all(
      ['vc', 'ed25519-signature-2020', 'ed25519-verification-key-2020'].map((name) => load(`@digitalbazaar/${name}`)),
    );
    const issuerKey = await Ed25519VerificationKey2020.generate();
    issuerKey.controller = `did:key:${issuerKey.fingerprint()}`;
    issuerKey.id = `${issuerKey.controller}#${issuerKey.fingerprint()}`;
    const pem = newKeyPair('rsa', { modulusLength: 2048 }).privateKey.export({ type: 'pkcs8', format: 'pem' });
    const key = signingKeyOfPem(String(pem), 'The key', 'PS256');
    const did = didJwkOf(key.publicJwk);
    const credential = await vc.issue({
      credential: {
        '@context': ['https://www.w3.org/2018/credentials/v1'],
        type: ['VerifiableCredential'],
        issuer: issuerKey.controller,
        issuanceDate: '2024-01-01T00:00:00Z',
        credentialSubject: { id: did },
      },
      suite: new Ed25519Signature2020({ key: issuerKey }),
      documentLoader: async (url: string) => ({ documentUrl: url, document: BUNDLED_CONTEXTS.get(url) }),
    });

    const gateway = await startGateway(workspace, { services: [serviceOf('tir', { type: 'VerifiableCredential' })] });
    const present = (held: object) =>
      machinePresentation(
        { signer: signerOf(key, `${did}#0`, did), credential: held },
        { audience: 'tir', now: new Date(), fetchContext: async () => undefined },
      );
    const grant = async (token: string) => (await gateway.grant('tir', token)).json;
    const encoded = await present(credential);
    expect(payloadOf((await grant(encoded)).access_token)).toMatchObject({
      sub: did,
      verifiableCredential: credential,
    });

    const thief = newParty();
    for (const respelt of [
      credential,
      { ...credential, credentialSubject: { '@id': did } },
      { ...credential, cnf: null },
    ]) {
      expect(await grant(await presentationOf(thief, respelt, { aud: 'tir' }))).not.toHaveProperty('access_token');
    }

    const presentation = JSON.parse(Buffer.from(encoded, 'base64url').toString());
    const { proof } = presentation;
    const { challenge, created, ...rest } = proof;
    for (const same of [
      presentation,
      { ...presentation, proof: [proof] },
      { ...presentation, type: ['VerifiablePresentation'] },
    ])
      expect((await grant(JSON.stringify(same, null, 1))).summary).toBe('presentation_replayed');
    const respeltDate = { '@type': 'http://www.w3.org/2001/XMLSchema#dateTime', '@value': created };
    const changed = [
      { proof: { ...rest, challenge, 'http://purl.org/dc/terms/created': respeltDate } },
      { proof: { ...rest, created, challenge: [challenge] } },
      { id: 'urn:uuid:other' },
      { proof: { ...proof, challenge: 'other' } },
      { proof: [proof, { ...proof, expires: '2999-01-01T00:00:00Z' }] },
    ];
    for (const changes of changed)
      expect((await grant(JSON.stringify({ ...presentation, ...changes }))).summary).toBe('invalid_token');
    expect((await grant(await present({ ...credential, issuanceDate: '2023-01-01T00:00:00Z' }))).summary).toBe(
      'invalid_token',
    );
  });
});
