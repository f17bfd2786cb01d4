import 'reflect-metadata';
import { Extension, KeyUsageFlags, KeyUsagesExtension } from '@peculiar/x509';
import { importJWK, SignJWT } from 'jose';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { BUILT_IN_POLICIES, type TrustPolicy } from '@shared/policy';
import { encodeBase58 } from '@trust/base58';
import { signJws } from '@trust/jws/sign';
import { encodePlainMultikey } from '@trust/keys/multikey';
import { didWebUrl } from '@trust/signers/web';
import { createVerifier } from '@trust/verifier';
import { CONTEXT_V1, CONTEXT_V2 } from '@trust/vocabulary';
import { certify, type Certified } from '../support/certificates';
import { MemoryRegistry } from '../support/memory-registry';
import { deadlineFor, NON_ANSWERS, OutsideServer } from '../support/outside-server';
import { didKeySigner, generateKey, signerFor, tampered, type TestKey } from '../support/signers';
import { outcome, warningsOf } from '../support/trust-chain';

const server = new OutsideServer();
beforeAll(() => server.start());
beforeEach(() => server.reset());
afterAll(() => server.stop());

const registry = new MemoryRegistry();
const anyIssuer = BUILT_IN_POLICIES[1]!;
const verify = (token: string, policy: TrustPolicy, outside = server.outside()) =>
  createVerifier(registry, { outside, policy }).verify(token, { now: registry.now });
const payloadOf = (issuer: string) => ({
  iss: issuer,
  vc: { '@context': [CONTEXT_V1], type: ['VerifiableCredential'], issuer, credentialSubject: { name: 'Åsa' } },
});

it.each(['ES256', 'ES384', 'EdDSA', 'RS256', 'PS256'] as const)(
  'accepts a vc+jwt that jose signed with %s',
  async (alg) => {
    const { did, kid, privateKey } = didKeySigner(alg);
    const credential = {
      '@context': [CONTEXT_V2],
      type: ['VerifiableCredential'],
      issuer: did,
      credentialSubject: { name: 'Åsa' },
    };
    const token = await new SignJWT(credential)
      .setProtectedHeader({ alg, kid, typ: 'vc+jwt' })
      .sign(await importJWK(privateKey!.export({ format: 'jwk' }), alg));
    expect(outcome(await verify(token, anyIssuer))).toBe('valid');
    expect(
      outcome(
        await verify(
          tampered(token, (payload) => (payload.credentialSubject.name = 'Bo')),
          anyIssuer,
        ),
      ),
    ).toBe('invalid: signature SIGNATURE_INVALID');
  },
);

describe('did:web', async () => {
  const did = 'did:web:issuer.test';
  const signer = signerFor(did, generateKey('EdDSA'), 'key-1');
  const token = await signJws(signer, payloadOf(did));
  const route = 'issuer.test/.well-known/did.json';
  const documentWith = (key: object) => ({
    id: did,
    verificationMethod: [{ id: '#key-1', ...key }],
    assertionMethod: ['#key-1'],
  });
  const document = documentWith({ type: 'JsonWebKey2020', publicKeyJwk: signer.jwk });
  const served = async (body: unknown) => (
    server.routes.set(route, { body }),
    outcome(await verify(token, anyIssuer, server.outside(['issuer.test'])))
  );

  it('tells its host nothing without consent', async () => {
    const report = await verify(token, anyIssuer);
    expect([report.verdict, report.code, report.neededHosts, server.resolved]).toEqual([
      'undetermined',
      'HOST_NOT_ALLOWED',
      ['issuer.test'],
      [],
    ]);
  });

  it.each([
    ['a JWK', { type: 'JsonWebKey2020', publicKeyJwk: signer.jwk }],
    ['multibase', { type: 'Multikey', publicKeyMultibase: encodePlainMultikey(signer.jwk) }],
    [
      'base58',
      { type: 'Ed25519VerificationKey2018', publicKeyBase58: encodeBase58(Buffer.from(signer.jwk.x!, 'base64url')) },
    ],
  ])('reads a key given as %s', async (_form, key) => {
    expect(await served(documentWith(key))).toBe('valid');
  });

  it('fails when the document says no', async () => {
    expect(await served({ ...document, assertionMethod: [] })).toBe('invalid: key KEY_NOT_AUTHORISED');
    expect(await served(documentWith({ publicKeyJwk: generateKey('EdDSA').jwk }))).toBe(
      'invalid: signature SIGNATURE_INVALID',
    );
    expect(await served({ ...document, id: 'did:web:other.test' })).toContain('key DID_NOT_FOUND');
    server.routes.clear();
    expect(outcome(await verify(token, anyIssuer, server.outside(['*'])))).toBe(
      'invalid: signature DID_NOT_FOUND?, key DID_NOT_FOUND',
    );
  });

  it.each(NON_ANSWERS)('is undetermined when its host answers %s', async (_what, reply) => {
    server.routes.set(route, reply);
    expect(outcome(await verify(token, anyIssuer, server.outside(['*'], deadlineFor(reply))))).toBe(
      'undetermined: signature HOST_UNAVAILABLE?, key HOST_UNAVAILABLE?',
    );
  });

  it('maps a DID to one address', () => {
    expect(
      ['a.test', 'a.test%3A8443:users:x', 'a.test%2Fx', 'b.test%40a.test', 'a.test:..:x', 'a.test::x'].map((id) =>
        didWebUrl(`did:web:${id}`),
      ),
    ).toEqual([
      'https://a.test/.well-known/did.json',
      'https://a.test:8443/users/x/did.json',
      ...Array(4).fill(undefined),
    ]);
  });
});

describe('did:elsi', async () => {
  const did = 'did:elsi:VATFI-1234';
  const SUBJECT = 'CN=Example Oy, 2.5.4.97=VATFI-1234';
  const root = await certify('CN=Root', { authority: true });
  const middle = await certify('CN=Middle', { authority: 0, by: root });
  const own = await certify(SUBJECT, { by: middle });
  const policy: TrustPolicy = {
    version: 1,
    name: 'eidas',
    rules: [{ types: ['*'], require: [{ kind: 'eidas-certificate' }] }],
    trustAnchors: [root.pem],
  };
  const sign = (chain: Certified[], key: TestKey = chain[0]!.key) =>
    signJws({ ...key, did, kid: 'MFAwTqRM' }, payloadOf(did), {
      typ: 'jose',
      x5c: chain.map(({ base64 }) => base64),
      sigT: '2030-01-01T00:00:00Z',
      crit: ['sigT'],
    });
  const token = await sign([own, middle]);
  const refused = (code: string) => `invalid: signature ${code}?, key ${code}`;

  it('accepts a chain that ends at an anchor, and says that revocation is unchecked', async () => {
    const report = await verify(token, policy);
    expect([outcome(report), warningsOf(report)]).toEqual(['valid', expect.arrayContaining(['REVOCATION_UNCHECKED'])]);
    expect(outcome(await verify(await sign([own, middle, root]), policy))).toBe('valid');
    expect(outcome(await verify(tampered(token), policy))).toBe('invalid: signature SIGNATURE_INVALID');
    expect(outcome(await verify(await sign([own, middle], generateKey()), policy))).toBe(
      'invalid: signature SIGNATURE_INVALID',
    );
  });

  it.each<[string, () => Promise<Certified[]>, string]>([
    [
      'another organisation’s',
      async () => [await certify('CN=x, 2.5.4.97=VATFI-9', { by: middle }), middle],
      'CERTIFICATE_INVALID',
    ],
    [
      'expired',
      async () => [await certify(SUBJECT, { by: middle, notAfter: new Date('2029-01-01') }), middle],
      'CERTIFICATE_INVALID',
    ],
    [
      'not for signing',
      async () => [
        await certify(SUBJECT, { by: middle, extensions: [new KeyUsagesExtension(KeyUsageFlags.keyAgreement)] }),
        middle,
      ],
      'CERTIFICATE_INVALID',
    ],
    ['self-signed', async () => [await certify(SUBJECT)], 'CERTIFICATE_UNTRUSTED'],
    ['without its middle link', async () => [own], 'CERTIFICATE_UNTRUSTED'],
    [
      'from a root of the same name',
      async () => certify('CN=Root', { authority: true }).then(async (by) => [await certify(SUBJECT, { by }), by]),
      'CERTIFICATE_UNTRUSTED',
    ],
    [
      'followed by a real chain that did not sign it',
      async () => [await certify(SUBJECT, { by: await certify('CN=Middle') }), middle],
      'CERTIFICATE_INVALID',
    ],
    [
      'from someone who is no authority',
      async () => certify('CN=Shop', { by: root }).then(async (by) => [await certify(SUBJECT, { by }), by]),
      'CERTIFICATE_INVALID',
    ],
    [
      'deeper than its path length',
      async () =>
        certify('CN=Low', { by: middle, authority: true }).then(async (by) => [
          await certify(SUBJECT, { by }),
          by,
          middle,
        ]),
      'CERTIFICATE_INVALID',
    ],
  ])('refuses a certificate that is %s', async (_what, make, code) => {
    expect(outcome(await verify(await sign(await make()), policy))).toBe(refused(code));
  });

  it('is undetermined without an anchor, or with a constraint that it cannot apply', async () => {
    expect(outcome(await verify(token, anyIssuer))).toBe(
      'undetermined: signature CERTIFICATE_UNTRUSTED?, key CERTIFICATE_UNTRUSTED?',
    );
    const by = await certify('CN=Bound', {
      authority: true,
      by: root,
      extensions: [new Extension('2.5.29.30', true, Uint8Array.of(0x30, 0))],
    });
    expect((await verify(await sign([await certify(SUBJECT, { by }), by]), policy)).verdict).toBe('undetermined');
  });

  it('accepts no other kind of issuer under the rule', async () => {
    const other = didKeySigner();
    expect(outcome(await verify(await signJws(other, payloadOf(other.did)), policy))).toBe(
      'invalid: policy ISSUER_NOT_TRUSTED',
    );
  });

  describe('with a validation service', () => {
    const route = 'dss.test/validateSignature';
    const asking = { ...policy, trustAnchors: [], validationService: `http://${route}` };
    const reporting = (signaturesCount: number, validSignaturesCount: number) =>
      server.routes.set(route, { body: { simpleReport: { signaturesCount, validSignaturesCount } } });

    it('sends the token, and takes its word', async () => {
      reporting(1, 1);
      expect(outcome(await verify(token, asking))).toBe('valid');
      expect(JSON.parse(server.requests[0]!.body)).toEqual({
        signedDocument: { bytes: btoa(token), name: 'RemoteDocument' },
        tokenExtractionStrategy: 'NONE',
      });
      expect(outcome(await verify(tampered(token), asking))).toBe('invalid: signature SIGNATURE_INVALID');
      for (const [all, valid] of [
        [1, 0],
        [0, 0],
      ] as const) {
        reporting(all, valid);
        expect(outcome(await verify(token, asking))).toBe(refused('CERTIFICATE_UNTRUSTED'));
      }
    });

    it.each(NON_ANSWERS)('is undetermined when it answers %s', async (_what, reply) => {
      server.routes.set(route, reply);
      expect(outcome(await verify(token, asking, server.outside([], deadlineFor(reply))))).toBe(
        'undetermined: signature HOST_UNAVAILABLE?, key HOST_UNAVAILABLE?',
      );
    });
  });
});
