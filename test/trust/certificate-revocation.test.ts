import 'reflect-metadata';
import * as x509 from '@peculiar/x509';
import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { DEFAULT_POLICY, type TrustPolicy } from '@shared/policy';
import { PolicySchema } from '@shared/policy-schema';
import { signJws } from '@trust/jws/sign';
import { createVerifier, type VerifyOptions } from '@trust/verifier';
import { CONTEXT_V1 } from '@trust/vocabulary';
import { certify, type Certified } from '../support/certificates';
import { mdoc, REQUEST } from '../support/mdoc';
import { MemoryRegistry } from '../support/memory-registry';
import { deadlineFor, NON_ANSWERS, OutsideServer } from '../support/outside-server';
import { signerFor } from '../support/signers';
import { warningsOf } from '../support/trust-chain';

const server = new OutsideServer();
beforeAll(() => server.start());
beforeEach(() => server.reset());
afterAll(() => server.stop());

const registry = new MemoryRegistry();
const day = (offset: number) => new Date(registry.now.getTime() + offset * 86_400_000);
const root = await certify('CN=Root', { authority: true });
const namesake = await certify('CN=Root', { authority: true });
const policy: TrustPolicy = { ...DEFAULT_POLICY, trustAnchors: [root.pem] };
const listAt = new x509.CRLDistributionPointsExtension(['http://ca.test/crl']);
const responderAt = new x509.AuthorityInfoAccessExtension({ ocsp: ['http://ca.test/ocsp'] });
const [REVOKED, UNAVAILABLE] = ['invalid CERTIFICATE_REVOKED', 'undetermined REVOCATION_UNAVAILABLE'];

const verify = (token: string, options: Partial<VerifyOptions> = {}, outside = server.outside(['*'])) =>
  createVerifier(registry, { outside, policy }).verify(token, { now: registry.now, ...REQUEST, ...options });
async function judge(...question: Parameters<typeof verify>) {
  const { verdict, code } = await verify(...question);
  return code ? `${verdict} ${code}` : verdict;
}

async function serveCrl(
  revoked: Certified[],
  { by = root, nextUpdate = day(1), extensions = [] as x509.Extension[], asPem = false } = {},
) {
  const crl = await x509.X509CrlGenerator.create({
    issuer: by.certificate.subject,
    thisUpdate: day(-9),
    nextUpdate,
    extensions,
    signingKey: by.keys.privateKey,
    signingAlgorithm: { name: 'ECDSA', hash: 'SHA-256' },
    entries: revoked.map(({ certificate: { serialNumber } }) => ({
      serialNumber,
      revocationDate: day(-10),
      reason: 1,
    })),
  });
  const der = Buffer.from(crl.rawData);
  server.routes.set('ca.test/crl', {
    body: asPem ? `-----BEGIN X509 CRL-----\n${der.toString('base64')}\n-----END X509 CRL-----\n` : der,
  });
}

const structureOf = ({ certificate }: Certified) => pki.Certificate.fromBER(certificate.rawData);

async function serveOcsp(
  about: Certified,
  status: 'good' | 'revoked' | 'unknown',
  { by = root, nextUpdate = day(1) } = {},
) {
  const idBlock = { tagClass: 3, tagNumber: ['good', 'revoked', 'unknown'].indexOf(status) };
  const certStatus =
    status === 'revoked'
      ? new asn1.Constructed({ idBlock, value: [new asn1.GeneralizedTime({ valueDate: day(-10) })] })
      : new asn1.Primitive({ idBlock });
  const certID = await pki.CertID.create(structureOf(about), {
    hashAlgorithm: 'SHA-1',
    issuerCertificate: structureOf(root),
  });
  const answer = new pki.BasicOCSPResponse({ certs: [structureOf(by)] });
  Object.assign(answer.tbsResponseData, {
    responderID: structureOf(by).subject,
    producedAt: day(-9),
    responses: [new pki.SingleResponse({ certID, certStatus, thisUpdate: day(-9), nextUpdate })],
  });
  await answer.sign(by.keys.privateKey, 'SHA-256');
  const response = new asn1.OctetString({ valueHex: answer.toSchema().toBER() });
  const body = new pki.OCSPResponse({
    responseStatus: new asn1.Enumerated({ value: 0 }),
    responseBytes: new pki.ResponseBytes({ responseType: '1.3.6.1.5.5.7.48.1.1', response }),
  });
  server.routes.set('ca.test/ocsp', { body: Buffer.from(body.toSchema().toBER()) });
  return certID;
}

describe('a revocation list', async () => {
  const signer = await certify('CN=Signer', { by: root, extensions: [listAt] });
  const token = await mdoc([signer]);

  it('passes a certificate that it leaves out, and fails one that it names, in DER or PEM', async () => {
    for (const asPem of [false, true]) {
      await serveCrl([namesake], { asPem });
      expect(await judge(token)).toBe('valid');
      await serveCrl([namesake, signer], { asPem });
      expect(await judge(token)).toBe(REVOKED);
    }
  });

  it('counts from the moment of the revocation, however old the list', async () => {
    await serveCrl([signer], { nextUpdate: day(-1) });
    expect([await judge(token), await judge(token, { at: day(-5) })]).toEqual([REVOKED, REVOKED]);
    const before = await verify(token, { at: day(-11) });
    expect([before.verdict, warningsOf(before)]).toEqual(['valid', ['REVOKED_SINCE']]);
  });

  const scope = (fields: object) => [
    new x509.Extension('2.5.29.28', true, new pki.IssuingDistributionPoint(fields).toSchema().toBER()),
  ];
  it.each<[string, Parameters<typeof serveCrl>[1]]>([
    ['is out of date', { nextUpdate: day(-1) }],
    ['another signed', { by: namesake }],
    ['holds only changes', { extensions: [new x509.Extension('2.5.29.27', true, Uint8Array.of(2, 1, 1))] }],
    ['is for authorities alone', { extensions: scope({ onlyContainsCACerts: true }) }],
    [
      'is another part of the list',
      { extensions: scope({ distributionPoint: [new pki.GeneralName({ type: 6, value: 'http://ca.test/2' })] }) },
    ],
  ])('proves nothing if it is one that %s', async (_what, choices) => {
    await serveCrl([], choices);
    expect(await judge(token)).toBe(UNAVAILABLE);
  });

  it.each(NON_ANSWERS)('leaves the verdict open when its host answers %s', async (_what, reply) => {
    server.routes.set('ca.test/crl', reply);
    expect((await verify(token, {}, server.outside(['*'], deadlineFor(reply)))).verdict).toBe('undetermined');
  });

  it('is fetched only with consent, from a public address, for a path that ends at an anchor', async () => {
    await serveCrl([]);
    expect(await verify(token, {}, server.outside())).toMatchObject({
      verdict: 'undetermined',
      neededHosts: ['ca.test'],
    });
    expect(await judge(token, { policy: DEFAULT_POLICY })).toBe('undetermined CERTIFICATE_UNTRUSTED');
    expect(await judge(await mdoc([await certify('CN=Signer', { by: namesake, extensions: [listAt] })]))).toBe(
      'invalid CERTIFICATE_UNTRUSTED',
    );
    expect(server.resolved).toEqual([]);
    server.addresses.set('ca.test', ['10.0.0.1']);
    expect([(await verify(token)).verdict, server.destinations]).toEqual(['undetermined', []]);
  });

  it('takes down all that a revoked authority certified', async () => {
    const middle = await certify('CN=Middle', { by: root, authority: true, extensions: [listAt] });
    const below = await mdoc([await certify('CN=Signer', { by: middle }), middle]);
    await serveCrl([]);
    expect(await judge(below)).toBe('valid');
    await serveCrl([middle]);
    expect(await judge(below)).toBe(REVOKED);
  });

  it('counts for did:elsi and Gaia-X too', async () => {
    const own = await certify('CN=Example Oy, 2.5.4.97=VATFI-1', { by: root, extensions: [listAt] });
    const issue = (did: string, header = {}) => {
      const vc = {
        '@context': [CONTEXT_V1],
        type: ['VerifiableCredential'],
        issuer: did,
        credentialSubject: { name: 'Åsa' },
      };
      return signJws(signerFor(did, own.key, 'key'), { iss: did, vc }, header);
    };
    const [id, bare] = ['did:web:shop.test', { audience: undefined, nonce: undefined }];
    const publicKeyJwk = { ...own.key.jwk, x5u: 'https://shop.test/chain.pem' };
    server.routes
      .set('shop.test/.well-known/did.json', {
        body: { id, assertionMethod: [{ id: `${id}#key`, type: 'JsonWebKey2020', publicKeyJwk }] },
      })
      .set('shop.test/chain.pem', { body: `${own.pem}\n${root.pem}` })
      .set('gaia.test/v2/api/trustAnchor/chain/file', { body: { result: true } });
    const lists = [{ type: 'gaia-x' as const, url: 'http://gaia.test' }];
    const gaiaX: TrustPolicy = {
      version: 1,
      name: 'gaia-x',
      rules: [{ types: ['*'], require: [{ kind: 'participants', lists }] }],
    };
    const both = async () => [
      await judge(await issue('did:elsi:VATFI-1', { x5c: [own.base64] }), bare),
      await judge(await issue(id), { ...bare, policy: gaiaX }),
    ];
    await serveCrl([]);
    expect(await both()).toEqual(['valid', 'valid']);
    await serveCrl([own]);
    expect(await both()).toEqual([REVOKED, REVOKED]);
  });
});

describe('an OCSP responder', async () => {
  const signer = await certify('CN=Signer', { by: root, extensions: [responderAt] });
  const token = await mdoc([signer]);

  it.each([
    ['good', 'valid'],
    ['revoked', REVOKED],
    ['unknown', UNAVAILABLE],
  ] as const)('that says %s makes it %s', async (status, expected) => {
    const asked = await serveOcsp(signer, status);
    expect(await judge(token)).toBe(expected);
    expect(
      pki.OCSPRequest.fromBER(new Uint8Array(server.requests[0]!.bytes)).tbsRequest.requestList[0]!.reqCert.isEqual(
        asked,
      ),
    ).toBe(true);
  });

  it('speaks only if the issuer certified it for that', async () => {
    const extensions = [new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.ocspSigning])];
    const says = async (by: Certified) => (await serveOcsp(signer, 'good', { by }), judge(token));
    expect(await says(await certify('CN=Responder', { by: root, extensions }))).toBe('valid');
    expect([
      await says(signer),
      await says(namesake),
      await says(await certify('CN=Responder', { by: namesake, extensions })),
    ]).toEqual(Array(3).fill(UNAVAILABLE));
  });

  it('proves nothing with an old answer, or one about another certificate', async () => {
    await serveOcsp(signer, 'good', { nextUpdate: day(-1) });
    expect(await judge(token)).toBe(UNAVAILABLE);
    await serveOcsp(await certify('CN=Other', { by: root }), 'good');
    expect(await judge(token)).toBe(UNAVAILABLE);
  });

  it('gives way to the revocation list when it is down', async () => {
    const both = await certify('CN=Signer', { by: root, extensions: [responderAt, listAt] });
    server.routes.set('ca.test/ocsp', { status: 503 });
    await serveCrl([both]);
    expect(await judge(await mdoc([both]))).toBe(REVOKED);
  });
});

describe('a path', () => {
  it('is held to the names that its anchor may certify', async () => {
    const base = new pki.GeneralName({ type: 4, value: structureOf(await certify('C=FI')).subject });
    const constraints = new pki.NameConstraints({ permittedSubtrees: [new pki.GeneralSubtree({ base })] });
    const extensions = [new x509.Extension('2.5.29.30', true, constraints.toSchema().toBER())];
    const by = await certify('C=FI, CN=Root', { authority: true, extensions });
    const under = async (subject: string) =>
      judge(await mdoc([await certify(subject, { by })]), { policy: { ...policy, trustAnchors: [by.pem] } });
    expect([await under('C=FI, CN=Signer'), await under('C=SE, CN=Signer')]).toEqual([
      'valid',
      'invalid CERTIFICATE_INVALID',
    ]);
  });

  it('is not passed with a critical extension that is unknown, or deeper than its anchor allows', async () => {
    const extensions = [new x509.Extension('1.2.3.4', true, Uint8Array.of(5, 0))];
    expect(await judge(await mdoc([await certify('CN=Signer', { by: root, extensions })]))).toBe(
      'undetermined FORMAT_UNSUPPORTED',
    );
    const flat = await certify('CN=Flat', { authority: 0 });
    const middle = await certify('CN=Middle', { by: flat, authority: true });
    const token = await mdoc([await certify('CN=Signer', { by: middle }), middle]);
    expect(await judge(token, { policy: { ...policy, trustAnchors: [flat.pem] } })).toBe('invalid CERTIFICATE_INVALID');
  });
});

describe('a signer under the anchor', () => {
  const READER = '1.0.18013.5.1.6';
  const withPurposes = async (...purposes: string[]) =>
    mdoc([await certify('CN=Signer', { by: root, extensions: [new x509.ExtendedKeyUsageExtension(purposes)] })]);

  it('issues nothing if it was certified as a verifier or a responder, though that is not marked critical', async () => {
    for (const purpose of [READER, '1.0.23220.4.1.6', x509.ExtendedKeyUsage.ocspSigning])
      expect(await judge(await withPurposes(purpose, x509.ExtendedKeyUsage.clientAuth))).toBe(
        'invalid CERTIFICATE_INVALID',
      );
    expect(await judge(await withPurposes(READER, '1.0.18013.5.1.2'))).toBe('valid');
    expect(await judge(await withPurposes(x509.ExtendedKeyUsage.emailProtection))).toBe('valid');
  });

  it('can be pinned by the subject that its report shows', async () => {
    const tokenOf = async (subject: string) => mdoc([await certify(subject, { by: root })]);
    const [token, other] = [await tokenOf('C=FI, O=Väestö Oy, CN=PID signer'), await tokenOf('CN=Other')];
    const require = [{ kind: 'pinned-issuers', issuers: [(await verify(token)).issuer] }];
    const pinning = PolicySchema.parse({ ...policy, name: 'pinning', rules: [{ types: ['*'], require }] });
    const verifier = createVerifier(registry, { policy: pinning });
    const reports = await Promise.all(
      [token, other].map((one) => verifier.verify(one, { now: registry.now, ...REQUEST })),
    );
    expect(reports.map(({ verdict }) => verdict)).toEqual(['valid', 'invalid']);
  });
});
