import 'reflect-metadata';
import { createHash } from 'node:crypto';
import {
  ExtendedKeyUsage,
  ExtendedKeyUsageExtension,
  Extension,
  KeyUsageFlags,
  KeyUsagesExtension,
} from '@peculiar/x509';
import { importJWK, SignJWT } from 'jose';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { BUILT_IN_POLICIES, type TrustPolicy } from '@shared/policy';
import { encodeBase58 } from '@trust/base58';
import { signJws } from '@trust/jws/sign';
import { encodePlainMultikey } from '@trust/keys/multikey';
import { LIMITS } from '@trust/limits';
import { didWebUrl } from '@trust/signers/web';
import { createVerifier } from '@trust/verifier';
import { CONTEXT_V1, CONTEXT_V2 } from '@trust/vocabulary';
import { certify, certifyOnBrainpool, type Certified } from '../support/certificates';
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

  it.each(['revoked', 'expires'])('takes a key only until the moment in its "%s"', async (field) => {
    const until = (date: string) => served(documentWith({ publicKeyJwk: signer.jwk, [field]: date }));
    expect([await until('2099-01-01T00:00:00Z'), await until('2020-01-01T00:00:00Z'), await until('soon')]).toEqual([
      'valid',
      ...Array(2).fill('invalid: key KEY_REVOKED'),
    ]);
  });

  describe('when a token names no key', async () => {
    const unnamed = await signJws({ ...signer, kid: did }, payloadOf(did));
    const withKeys = async (...assertionMethod: object[]) => {
      server.routes.set(route, { body: { id: did, assertionMethod } });
      return outcome(await verify(unnamed, anyIssuer, server.outside(['issuer.test'])));
    };

    it('finds one whose id is the bare DID', async () => {
      expect(await withKeys({ id: did, publicKeyJwk: signer.jwk })).toBe('valid');
    });

    it('does not call it forged while a key could not be tried', async () => {
      const others = Array.from({ length: LIMITS.keysTried }, (_, index) => ({
        id: `#${index}`,
        publicKeyJwk: generateKey('EdDSA').jwk,
      }));
      const unreadable = { id: '#pem', publicKeyPem: '…' };
      expect(await withKeys(...others)).toBe('invalid: signature SIGNATURE_INVALID');
      for (const keys of [
        [others[0]!, unreadable],
        [unreadable, others[0]!],
        [...others, { id: '#last', publicKeyJwk: signer.jwk }],
      ])
        expect(await withKeys(...keys)).toMatch(/^undetermined/);
    });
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
  const sign = (chain: Certified[], key: TestKey = chain[0]!.key, header: object = {}) =>
    signJws({ ...key, did, kid: 'MFAwTqRM' }, payloadOf(did), {
      typ: 'jose',
      x5c: chain.map(({ base64 }) => base64),
      sigT: '2030-01-01T00:00:00Z',
      crit: ['sigT'],
      ...header,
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
      'CERTIFICATE_EXPIRED',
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
    expect(outcome(await verify(token, anyIssuer))).toBe('undetermined: key CERTIFICATE_UNTRUSTED?');
    const by = await certify('CN=Bound', {
      authority: true,
      by: root,
      extensions: [new Extension('2.5.29.30', true, Uint8Array.of(0x30, 0))],
    });
    expect((await verify(await sign([await certify(SUBJECT, { by }), by]), policy)).verdict).toBe('undetermined');
  });

  it('is undetermined with a limit that it cannot apply, marked critical or not', async () => {
    const by = await certify('CN=Bound', {
      authority: true,
      by: root,
      extensions: [new Extension('2.5.29.30', false, Uint8Array.of(0x30, 0))],
    });
    const extensions = [new ExtendedKeyUsageExtension([ExtendedKeyUsage.timeStamping], true)];
    for (const chain of [
      [await certify(SUBJECT, { by }), by],
      [await certify(SUBJECT, { by: middle, extensions }), middle],
    ])
      expect((await verify(await sign(chain), policy)).code).toBe('FORMAT_UNSUPPORTED');
  });

  it('is undetermined when the certificate is only named', async () => {
    const named = await sign([own], own.key, { x5c: undefined, x5u: 'https://issuer.test/chain.pem' });
    expect(await verify(named, policy)).toMatchObject({ verdict: 'undetermined', code: 'FORMAT_UNSUPPORTED' });
  });

  it('follows an authority on a curve that Web Crypto lacks, and cannot judge a weak hash', async () => {
    const judge = async (hash: 'SHA-1' | 'SHA-256') => {
      const { anchor, base64 } = await certifyOnBrainpool(own, hash);
      const token = await sign([{ ...own, base64 }]);
      return outcome(await verify(token, { ...policy, trustAnchors: [anchor] }));
    };
    expect([await judge('SHA-256'), await judge('SHA-1')]).toEqual([
      'valid',
      'undetermined: signature ALGORITHM_UNSUPPORTED?, key ALGORITHM_UNSUPPORTED?',
    ]);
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

    it('takes its word only for the certificate that names the organisation', async () => {
      reporting(1, 1);
      const real = await certify('CN=Other Oy, 2.5.4.97=VATFI-9', { by: middle });
      const homemade = await certify(SUBJECT, { keys: real.keys });
      const digestOf = ({ base64 }: Certified, hash = 'sha256') =>
        createHash(hash).update(base64, 'base64').digest('base64url');
      const naming = (one: Certified) => [
        { 'x5t#S256': digestOf(one) },
        { 'x5t#o': { digAlg: 'S512', digVal: digestOf(one, 'sha512') } },
        { sigX5ts: [{ digAlg: 'S384', digVal: digestOf(one, 'sha384') }] },
      ];
      const posing = [sign([homemade, real]), ...naming(real).map((header) => sign([homemade], real.key, header))];
      for (const token of posing)
        expect(outcome(await verify(await token, asking))).toBe(refused('CERTIFICATE_INVALID'));
      for (const header of naming(own))
        expect(outcome(await verify(await sign([own, middle], own.key, header), asking))).toBe('valid');
    });

    it.each(NON_ANSWERS)('is undetermined when it answers %s', async (_what, reply) => {
      server.routes.set(route, reply);
      expect(outcome(await verify(token, asking, server.outside([], deadlineFor(reply))))).toBe(
        'undetermined: signature HOST_UNAVAILABLE?, key HOST_UNAVAILABLE?',
      );
    });
  });
});
