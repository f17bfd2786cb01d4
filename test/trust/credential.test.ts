import { createHash, createHmac } from 'node:crypto';
import { beforeEach, describe, expect, it } from 'vitest';
import { createEbsiDid, legacyDidOf } from '@trust/did/ebsi';
import { didJwkOf } from '@trust/did/jwk';
import { encodeBase58 } from '@trust/base58';
import { signJws } from '@trust/jws/sign';
import { pointOf, thumbprintOf } from '@trust/keys/jwk';
import { loadNative, loadPortable } from '@trust/keys/secp256k1';
import { LIMITS } from '@trust/limits';
import type { SigningAlgorithm } from '@trust/signer';
import { CONTEXT_V2 } from '@trust/vocabulary';
import { didKeySigner, generateKey, partsOf, resigned, signerFor, tampered, type Edit } from '../support/signers';
import {
  AUDIENCE,
  educationChain,
  outcome,
  Party,
  statusOf,
  warningsOf,
  type EducationChain,
} from '../support/trust-chain';

let chain: EducationChain;
beforeEach(async () => void (chain = await educationChain()));

const verdict = async (token: string) => outcome(await chain.verify(token));
const edited = (edit: Edit) => resigned(chain.university.signer, chain.diploma, edit);
async function judged(token: string) {
  const report = await chain.verify(token);
  return [outcome(report), ...warningsOf(report)].join(' + ');
}
function withSignature(token: string, change: (signature: Buffer) => Buffer) {
  const at = token.lastIndexOf('.') + 1;
  return token.slice(0, at) + change(Buffer.from(token.slice(at), 'base64url')).toString('base64url');
}

const ORDERS = {
  ES256: 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n,
  ES256K: 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n,
};
const otherS = (alg: keyof typeof ORDERS) => (signature: Buffer) => {
  const s = ORDERS[alg] - BigInt(`0x${signature.toString('hex', 32)}`);
  return Buffer.concat([signature.subarray(0, 32), Buffer.from(s.toString(16).padStart(64, '0'), 'hex')]);
};

describe('signatures', () => {
  it.each<SigningAlgorithm>(['ES256', 'ES256K', 'ES384', 'EdDSA', 'RS256', 'PS256'])(
    '%s, by an issuer and by each kind of holder',
    async (alg) => {
      const issuer = await chain.ministry.accredit('TI', undefined, new Party(chain.registry, alg));
      const jwkKey = generateKey(alg);
      for (const holder of [
        didKeySigner(alg),
        didKeySigner(alg, 'plain'),
        signerFor(didJwkOf(jwkKey.jwk), jwkKey, '0'),
        issuer.signer,
      ]) {
        const credential = await issuer.issue(holder.did);
        const presentation = await chain.present([credential], {}, holder);
        expect(await verdict(presentation)).toBe('valid');
        expect(await verdict(tampered(presentation))).toBe('invalid: signature SIGNATURE_INVALID');
        expect(await verdict(tampered(credential))).toBe('invalid: signature SIGNATURE_INVALID');
      }
    },
  );

  it.each(['ES256', 'ES256K'] as const)('accepts both values of S in %s', async (alg) => {
    chain = await educationChain({ alg });
    expect(await verdict(withSignature(chain.diploma, otherS(alg)))).toBe('valid');
  });

  it('gives the same answers with the native and the portable secp256k1', async () => {
    const key = generateKey('ES256K');
    const [data, point] = [Buffer.from('data'), pointOf(key.jwk)];
    const [digest, signature] = [createHash('sha256').update(data).digest(), Buffer.from(await key.sign(data))];
    for (const curve of [await loadNative(), await loadPortable()]) {
      const results = [signature, otherS('ES256K')(signature), Buffer.from(signature).reverse()].map((one) =>
        curve.verify(one, digest, point),
      );
      expect(results).toEqual([true, true, false]);
      const offCurve = Buffer.concat([point.subarray(0, 64), Buffer.of(point[64]! ^ 1)]);
      expect(() => curve.decompress(offCurve)).toThrow();
      expect([curve.isOnCurve(point), curve.isOnCurve(offCurve)]).toEqual([true, false]);
    }
  });

  it('refuses RSA below 2048 bits', async () => {
    const weak = generateKey('RS256', 1024);
    chain.university.key.jwk = weak.jwk;
    const token = await resigned(weak, chain.diploma, (_, header) => (header.alg = 'RS256'));
    expect(await verdict(token)).toBe('invalid: signature KEY_UNSUITABLE');
  });

  it.each<[string, Edit, string]>([
    ['none', (_, header) => (header.alg = 'none'), 'invalid: signature ALGORITHM_REFUSED'],
    ['missing', (_, header) => delete header.alg, 'invalid: signature ALGORITHM_REFUSED'],
    ["another curve's", (_, header) => (header.alg = 'ES256K'), 'invalid: signature KEY_UNSUITABLE'],
    ['unsupported', (_, header) => (header.alg = 'ML-DSA-44'), 'undetermined: signature ALGORITHM_UNSUPPORTED?'],
  ])('when alg is %s', async (_what, edit, expected) => {
    expect(await verdict(await edited(edit))).toBe(expected);
  });

  it('refuses an HMAC under the public key', async () => {
    const sign = async (data: Uint8Array) =>
      createHmac('sha256', JSON.stringify(chain.university.signer.jwk)).update(data).digest();
    expect(await verdict(await resigned({ sign }, chain.diploma, (_, header) => (header.alg = 'HS256')))).toBe(
      'invalid: signature ALGORITHM_REFUSED',
    );
  });

  it.each<[string, (signature: Buffer) => Buffer]>([
    ['86 bytes, and ES256 has 64: it was base64url-encoded twice', (bytes) => Buffer.from(bytes.toString('base64url'))],
    ['30 bytes, and ES256 has 64: it is cut off', (bytes) => bytes.subarray(0, 30)],
    ['the signature is missing', () => Buffer.of()],
    ['does not match', () => Buffer.alloc(64)],
  ])('says: %s', async (message, change) => {
    const report = await chain.verify(withSignature(chain.diploma, change));
    expect([report.verdict, report.code, report.summary]).toEqual([
      'invalid',
      message === 'does not match' ? 'SIGNATURE_INVALID' : 'SIGNATURE_MALFORMED',
      expect.stringContaining(message),
    ]);
  });

  it('never takes a key from the header', async () => {
    const forger = generateKey();
    const token = await resigned(forger, chain.diploma, (_, header) =>
      Object.assign(header, { jwk: forger.jwk, jku: 'https://evil.test/keys', x5c: ['AA'] }),
    );
    const report = await chain.verify(token);
    expect([outcome(report), report.neededHosts]).toEqual(['invalid: signature SIGNATURE_INVALID', undefined]);
  });

  it('reports the signature whatever else fails', async () => {
    const report = await chain.verify(await edited((payload) => (payload.vc = { type: 7 })));
    expect([report.verdict, statusOf(report, 'signature')]).toEqual(['invalid', 'pass']);
  });
});

describe('keys', () => {
  it.each<[string, (kid: string) => unknown, string]>([
    ['relative', (kid) => kid.slice(kid.indexOf('#')), 'valid + KID_INCOMPLETE'],
    ['the bare DID', (kid) => kid.split('#')[0], 'valid + KID_INCOMPLETE'],
    ['a bare fragment', (kid) => kid.split('#')[1], 'valid + KID_INCOMPLETE'],
    ['bare hex', () => '183dca84', 'valid + KID_INCOMPLETE'],
    ['absent', () => undefined, 'valid + KID_INCOMPLETE'],
    ["another DID's", (kid) => `${chain.root.did}#${kid.split('#')[1]}`, 'invalid: key KEY_FOREIGN'],
    ['not listed', (kid) => `${kid}x`, 'invalid: key KEY_NOT_FOUND'],
  ])('when kid is %s', async (_what, change, expected) => {
    expect(await judged(await edited((_, header) => (header.kid = change(header.kid))))).toBe(expected);
  });

  it("lets no other DID's key stand in for the issuer", async () => {
    const forger = didKeySigner();
    const token = await resigned(forger, chain.diploma, (_, header) => (header.kid = forger.kid));
    expect(await verdict(token)).toBe('invalid: signature SIGNATURE_INVALID, key KEY_FOREIGN');
  });

  it('asks for assertionMethod in a credential and authentication in a presentation', async () => {
    const { university } = chain;
    const presentation = await chain.present([], {}, university.signer);
    university.key.relationships = ['authentication'];
    expect([await verdict(chain.diploma), await verdict(presentation)]).toEqual([
      'invalid: key KEY_NOT_AUTHORISED',
      'valid',
    ]);
    university.key.relationships = ['assertionMethod'];
    expect([await verdict(chain.diploma), await verdict(presentation)]).toEqual([
      'valid',
      'invalid: key KEY_NOT_AUTHORISED',
    ]);
  });

  it('keeps a credential valid after its key is rolled, but no presentation', async () => {
    const { university, registry } = chain;
    const presentation = await chain.present(
      [],
      { issuedAt: university.days(-6), expiresAt: university.days(1) },
      university.signer,
    );
    expect(await judged(chain.diploma)).toBe('valid');
    university.key.notAfter = university.days(-5);
    expect(await judged(chain.diploma)).toBe('valid + KEY_RETIRED');
    expect(await verdict(presentation)).toBe('invalid: key KEY_REVOKED');
    expect(outcome(await chain.verify(presentation, { at: university.days(-5.5) }))).toBe('valid');
    registry.down = / at /;
    expect(await verdict(chain.diploma)).toBe(
      'undetermined: signature REGISTRY_UNAVAILABLE?, key REGISTRY_UNAVAILABLE?',
    );
    registry.down = undefined;
    university.key.notAfter = university.days(-20);
    expect(await verdict(chain.diploma)).toBe('invalid: key KEY_REVOKED');
  });

  it('takes the keys of a past moment only for what was signed by then, and those of a later iat for the rest', async () => {
    const { university, student } = chain;
    const token = await university.issue(student.did, {
      issuedAt: university.days(-3),
      validFrom: university.days(-9),
    });
    const then = async () => outcome(await chain.verify(token, { at: university.days(-8) }));
    university.key.notAfter = university.days(-5);
    expect(await then()).toContain('key KEY_REVOKED');
    Object.assign(university.key, { notBefore: university.days(-4), notAfter: university.days(-2) });
    chain.registry.now = university.days(0.1);
    expect(await then()).toBe('valid');
  });

  it('does not let a future iat reach a key that is not valid yet', async () => {
    chain.university.key.notBefore = chain.university.days(5);
    const token = await chain.university.issue(chain.student.did, {
      issuedAt: chain.university.days(6),
      validFrom: chain.university.days(-1),
    });
    expect(await verdict(token)).toContain('key KEY_NOT_FOUND');
  });

  it('tells an unregistered issuer from a silent registry', async () => {
    chain.registry.down = new RegExp(`document ${chain.university.did}`);
    expect(await verdict(chain.diploma)).toBe(
      'undetermined: signature REGISTRY_UNAVAILABLE?, key REGISTRY_UNAVAILABLE?',
    );
    chain.registry.down = undefined;
    chain.registry.keys.delete(chain.university.did);
    expect(await verdict(chain.diploma)).toBe('invalid: signature DID_NOT_FOUND?, key DID_NOT_FOUND');
  });

  it('names the network of a token from elsewhere, and does not fail it', async () => {
    chain.registry.keys.delete(chain.university.did);
    const report = await chain.verify(
      await edited(
        (payload) =>
          (payload.vc = JSON.parse(JSON.stringify(payload.vc).replaceAll('registry.test', 'api-pilot.ebsi.eu'))),
      ),
    );
    expect([report.verdict, report.code, report.facts?.network]).toEqual(['undetermined', 'OTHER_NETWORK', 'pilot']);
  });

  it('refuses a jwk_jcs-pub did:key in any other spelling', async () => {
    const key = generateKey();
    const spelt = JSON.stringify({ kty: 'EC', ...key.jwk });
    const did = `did:key:z${encodeBase58(Buffer.concat([Buffer.from('d1d603', 'hex'), Buffer.from(spelt)]))}`;
    expect(await verdict(await chain.present([], {}, signerFor(did, key, did.slice(8))))).toBe(
      'invalid: signature DID_MALFORMED, key DID_MALFORMED',
    );
  });

  it('takes a legacy did:ebsi for a holder, by the key in its header, and never for an issuer', async () => {
    const key = generateKey();
    const person = signerFor(legacyDidOf(key.jwk), key, thumbprintOf(key.jwk));
    const bare = await chain.present([await chain.university.issue(person.did)], {}, person);
    expect(await judged(await resigned(person, bare, (_, header) => (header.jwk = key.jwk)))).toBe(
      'valid + LEGACY_DID',
    );
    expect(await verdict(bare)).toContain('key KEY_NOT_FOUND');
    const forger = generateKey();
    expect(await verdict(await resigned(forger, bare, (_, header) => (header.jwk = forger.jwk)))).toContain(
      'key KEY_FOREIGN',
    );
    const issued = await resigned(person, chain.diploma, (payload, header) => {
      payload.iss = payload.vc.issuer = person.did;
      Object.assign(header, { kid: person.kid, jwk: key.jwk });
    });
    expect(await verdict(issued)).toContain('key KEY_NOT_AUTHORISED');
    expect(chain.registry.asked.join()).not.toContain(person.did);
  });
});

describe('claims and dates', () => {
  const conflict = 'invalid: claims CLAIM_CONFLICT';
  it.each<[string, Edit, string]>([
    ['iss and issuer differ', ({ vc }) => (vc.issuer = createEbsiDid()), conflict],
    ['sub and the subject differ', (payload) => (payload.sub = createEbsiDid()), conflict],
    ['jti and id differ', (payload) => (payload.jti = 'urn:other'), conflict],
    ['iat and issued differ', (payload) => payload.iat--, conflict],
    ['nbf and validFrom differ', (payload) => payload.nbf--, conflict],
    ['issuanceDate and validFrom differ', ({ vc }) => (vc.issuanceDate = '2020-01-01T00:00:00Z'), conflict],
    ['exp and expirationDate differ', (payload) => payload.exp++, conflict],
    ['the issuer is an object', ({ vc }) => (vc.issuer = { id: vc.issuer }), 'valid'],
    [
      'times have fractions',
      (payload) => ((payload.nbf += 0.89), (payload.vc.issued = payload.vc.issued.replace('Z', '.444Z'))),
      'valid',
    ],
    [
      'a date has an offset',
      ({ vc }) => (vc.validFrom = vc.issuanceDate = vc.validFrom.replace('12:00:00Z', '06:00:00-06:00')),
      'valid',
    ],
    ['a date has no zone', ({ vc }) => (vc.issued = vc.issued.replace('Z', '.107575300')), 'valid + DATE_WITHOUT_ZONE'],
    [
      'lists hold one value each',
      ({ vc }) => ['credentialSchema', 'termsOfUse'].forEach((name) => (vc[name] = [vc[name]])),
      'valid',
    ],
    ['@context is one value', ({ vc }) => (vc['@context'] = vc['@context'][0]), 'valid'],
    ['there is no expiry', (payload) => (delete payload.exp, (payload.vc.expirationDate = null)), 'valid'],
    ...['iss', 'sub', 'jti', 'iat', 'nbf', 'exp'].map((name): [string, Edit, string] => [
      `${name} is missing`,
      (payload) => (payload[name] = undefined),
      'valid + CLAIM_GAP',
    ]),
    ['the issuer is empty', ({ vc }) => (vc.issuer = ''), 'valid + CLAIM_GAP'],
    ['typ is missing', (_, header) => delete header.typ, 'valid + CLAIM_GAP'],
    ["typ is an access token's", (_, header) => (header.typ = 'at+jwt'), 'invalid: format CLAIM_MALFORMED'],
    ['a missing header is critical', (_, header) => (header.crit = ['exp']), 'invalid: format CLAIM_MALFORMED'],
    [
      'an unknown header is critical',
      (_, header) => Object.assign(header, { exp: 1, crit: ['exp'] }),
      'undetermined: format FORMAT_UNSUPPORTED?',
    ],
    [
      'the first context is wrong',
      ({ vc }) => vc['@context'].unshift('https://example.org'),
      'invalid: claims CLAIM_MALFORMED',
    ],
    ['the base type is missing', ({ vc }) => vc.type.shift(), 'invalid: claims CLAIM_MISSING'],
    [
      'the subject is a malformed DID',
      (payload) => (payload.sub = payload.vc.credentialSubject.id = 'did:ebsi:123'),
      'invalid: claims DID_MALFORMED',
    ],
    ['exp is text', (payload) => (payload.exp = 'never'), 'invalid: claims CLAIM_MALFORMED + CLAIM_GAP'],
    [
      'validUntil is 30 February',
      ({ vc }) => (vc.validUntil = '2040-02-30T00:00:00Z'),
      'invalid: claims CLAIM_MALFORMED',
    ],
    [
      'exp alone is past',
      (payload) => ((payload.exp = payload.nbf), delete payload.vc.expirationDate),
      'invalid: dates EXPIRED + CLAIM_GAP',
    ],
    [
      'expirationDate alone is past',
      (payload) => (delete payload.exp, (payload.vc.expirationDate = payload.vc.issued)),
      'invalid: dates EXPIRED + CLAIM_GAP',
    ],
    ['validUntil is past', ({ vc }) => (vc.validUntil = vc.issued), 'invalid: dates EXPIRED + TWO_EXPIRY_DATES'],
    ['validUntil is later', ({ vc }) => (vc.validUntil = '2050-01-01T00:00:00Z'), 'valid + TWO_EXPIRY_DATES'],
    ['a claim breaks the schema', ({ vc }) => (vc.credentialSubject.eqfLevel = 9), 'invalid: schema SCHEMA_MISMATCH'],
  ])('when %s', async (_what, edit, expected) => {
    expect(await judged(await edited(edit))).toBe(expected);
  });

  it('shows both values of a conflict, and every fault at once', async () => {
    const report = await chain.verify(
      tampered(await edited((payload) => (payload.jti = 'urn:other')), ({ vc }) => (vc.credentialSubject.eqfLevel = 0)),
      { at: chain.root.days(400) },
    );
    expect(outcome(report)).toBe(
      'invalid: signature SIGNATURE_INVALID, claims CLAIM_CONFLICT, dates EXPIRED, schema SCHEMA_MISMATCH',
    );
    expect(report.checks).toContainEqual(
      expect.objectContaining({
        code: 'CLAIM_CONFLICT',
        field: 'vc.id',
        facts: { name: 'jti', expected: 'urn:other', found: expect.stringMatching(/^urn:uuid:/) },
      }),
    );
  });

  it('judges the moment that it is given', async () => {
    const at = async (days: number) => outcome(await chain.verify(chain.diploma, { at: chain.root.days(days) }));
    expect([await at(-11), await at(-10), await at(365), await at(366)]).toEqual([
      'invalid: dates NOT_YET_VALID',
      'valid',
      'valid',
      'invalid: dates EXPIRED',
    ]);
  });

  it("keeps a stranger's text short and visible", async () => {
    const { summary } = await chain.verify(await edited((payload) => (payload.jti = `\u202e\n${'x'.repeat(5000)}`)));
    expect([summary.length < 400, summary.includes('<U+202E><U+000A>')]).toEqual([true, true]);
  });

  it('reads data model 2.0, as vc+jwt inside vp+jwt', async () => {
    const { issued: _a, issuanceDate: _b, expirationDate: validUntil, ...rest } = partsOf(chain.diploma).payload.vc;
    const credential = await signJws(
      chain.university.signer,
      { ...rest, '@context': [CONTEXT_V2], validUntil },
      { typ: 'vc+jwt' },
    );
    const present = (token: string) => {
      const enveloped = {
        '@context': CONTEXT_V2,
        type: 'EnvelopedVerifiableCredential',
        id: `data:application/vc+jwt,${token}`,
      };
      const vp = {
        '@context': [CONTEXT_V2],
        type: 'VerifiablePresentation',
        holder: chain.student.did,
        verifiableCredential: [enveloped],
      };
      return signJws(chain.student, { ...vp, aud: AUDIENCE }, { typ: 'vp+jwt' });
    };
    expect(await chain.verify(await present(credential), { audience: AUDIENCE })).toMatchObject({
      verdict: 'valid',
      format: 'vp+jwt',
      credentials: [{ format: 'vc+jwt', warnings: [], chain: { length: 3 } }],
    });
    expect(await verdict(await present(tampered(credential)))).toBe('invalid: credentials SIGNATURE_INVALID');
    expect(outcome(await chain.verify(credential, { at: chain.root.days(366) }))).toBe('invalid: dates EXPIRED');
  });
});

describe('presentations', () => {
  const expecting = { audience: AUDIENCE, nonce: 'n-1' };
  const changed = async (edit: Edit) =>
    chain.verify(await resigned(chain.student, await chain.present([chain.diploma]), edit), expecting);

  it.each<[string, Edit, string]>([
    ['nothing is wrong', () => undefined, 'valid'],
    ['aud is a list', (payload) => (payload.aud = ['x', AUDIENCE]), 'valid'],
    ['the holder is an object', ({ vp }) => (vp.holder = { id: vp.holder }), 'valid'],
    ['the credential is not in a list', ({ vp }) => (vp.verifiableCredential = vp.verifiableCredential[0]), 'valid'],
    ['it has no exp', (payload) => delete payload.exp, 'valid + NO_EXPIRY'],
    ['it has no iat or nbf', (payload) => (delete payload.iat, delete payload.nbf), 'valid + CLAIM_GAP'],
    ['it is empty', ({ vp }) => (vp.verifiableCredential = []), 'valid + NO_CREDENTIALS'],
    ['aud only begins the same', (payload) => (payload.aud += '.evil.test'), 'invalid: audience AUDIENCE_MISMATCH'],
    ['aud is missing', (payload) => delete payload.aud, 'invalid: audience AUDIENCE_MISMATCH'],
    ['the nonce differs', (payload) => (payload.nonce = 'n-2'), 'invalid: nonce NONCE_MISMATCH'],
    ['the nonce is missing', (payload) => delete payload.nonce, 'invalid: nonce NONCE_MISMATCH'],
    ['it has expired', (payload) => (payload.exp = --payload.nbf), 'invalid: dates EXPIRED'],
    ["its holder's clock is a minute ahead", (payload) => (payload.nbf += 60), 'valid + CLOCK_AHEAD'],
    ['it is not valid yet', (payload) => (payload.nbf += 61), 'invalid: dates NOT_YET_VALID'],
    ['the holder is not the signer', ({ vp }) => (vp.holder = createEbsiDid()), 'invalid: claims CLAIM_CONFLICT'],
    ['sub is not the holder', (payload) => (payload.sub = createEbsiDid()), 'invalid: claims CLAIM_CONFLICT'],
    ['it holds a number', ({ vp }) => vp.verifiableCredential.push(7), 'invalid: credentials TOKEN_MALFORMED'],
    ['it is a credential too', (payload) => (payload.vc = {}), 'invalid: format TOKEN_MALFORMED'],
    [
      'it holds too many',
      ({ vp }) => (vp.verifiableCredential = Array(LIMITS.credentialsPerPresentation + 1).fill('x')),
      'invalid: credentials LIMIT_EXCEEDED',
    ],
  ])('when %s', async (_what, edit, expected) => {
    const report = await changed(edit);
    expect([outcome(report), ...warningsOf(report)].join(' + ')).toBe(expected);
  });

  it('says when the audience and the nonce were not checked', async () => {
    const report = await chain.verify(await chain.present([chain.diploma]));
    expect([statusOf(report, 'audience'), statusOf(report, 'nonce')]).toEqual(['skipped', 'skipped']);
    expect(report.summary).toMatch(/The audience and the nonce were not checked\.$/);
  });

  it("fails someone else's credential, which is itself valid", async () => {
    const report = await chain.verify(await chain.present([chain.diploma], {}, didKeySigner()));
    expect([outcome(report), report.credentials[0]?.verdict]).toEqual(['invalid: holder HOLDER_MISMATCH', 'valid']);
  });

  it('holds a credential with cnf to that key', async () => {
    const bound = (jwk: unknown) => edited((payload) => (payload.cnf = { jwk }));
    expect(await verdict(await chain.present([await bound(chain.student.jwk)]))).toBe('valid');
    expect(await verdict(await chain.present([await bound(generateKey().jwk)]))).toBe(
      'invalid: holder HOLDER_MISMATCH',
    );
  });

  it('gives each credential a report, and the worst verdict to the whole', async () => {
    const unknownStatus = await edited(
      ({ vc }) => (vc.credentialStatus = { id: 'urn:x', type: 'CredentialStatusList2020' }),
    );
    expect(await verdict(await chain.present([chain.diploma, unknownStatus]))).toBe(
      'undetermined: credentials STATUS_UNSUPPORTED?',
    );
    const nested = await chain.present([chain.diploma]);
    const report = await chain.verify(
      await chain.present([chain.diploma, unknownStatus, tampered(chain.diploma), nested]),
    );
    expect(report.credentials.map((one) => one.verdict)).toEqual(['valid', 'undetermined', 'invalid', 'invalid']);
    expect([report.verdict, report.code]).toEqual(['invalid', 'SIGNATURE_INVALID']);
    expect(report.facts).toEqual({ position: 3, count: 4, inner: { code: 'SIGNATURE_INVALID' } });
  });

  it("gives the credential's reason as its own", async () => {
    chain.ministry.revoke(chain.university);
    const report = await chain.verify(await chain.present([chain.diploma]));
    expect(report).toMatchObject({ code: 'ACCREDITATION_REVOKED', summary: report.credentials[0]!.summary });
    expect(report.facts?.inner?.facts).toMatchObject({ did: chain.university.did, by: chain.ministry.did });
  });

  it('shows the content only when asked', async () => {
    const token = await chain.present([chain.diploma]);
    expect(JSON.stringify(await chain.verify(token))).not.toContain('Master of Science');
    expect(JSON.stringify(await chain.verify(token, { includeContent: true }))).toContain('Master of Science');
  });
});
