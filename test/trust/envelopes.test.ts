import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { brainpoolP256r1 } from '@noble/curves/misc.js';
import canonicalize from 'canonicalize';
import fc from 'fast-check';
import { FlattenedSign, GeneralSign } from 'jose';
import { beforeAll, describe, expect, it } from 'vitest';
import { BUILT_IN_POLICIES } from '@shared/policy';
import { encodeBase58 } from '@trust/base58';
import { didJwkOf } from '@trust/did/jwk';
import type { Outside } from '@trust/evidence';
import { encodeCbor } from '@trust/formats/cbor';
import { readTokens, streamTokens } from '@trust/intake/read-tokens';
import { encodeJsonPart, signJws } from '@trust/jws/sign';
import { jwkOfPoint } from '@trust/keys/jwk';
import { createBitstring, encodeBitstring } from '@trust/status/bitstring';
import { createVerifier, type VerifyOptions } from '@trust/verifier';
import { CONTEXT_V2 } from '@trust/vocabulary';
import { certify, type Certified } from '../support/certificates';
import { sign1 } from '../support/cose';
import { MemoryRegistry } from '../support/memory-registry';
import { didKeySigner, tampered, type TestSigner } from '../support/signers';
import { outcome, statusOf, warningsOf } from '../support/trust-chain';

const [issuer, holder] = [didKeySigner('ES256', 'plain'), didKeySigner('ES256', 'plain')];
const registry = new MemoryRegistry();
const now = registry.now.getTime() / 1000;
const LIST = 'https://issuer.test/list';
const ALTERED = 'invalid: signature SIGNATURE_INVALID';
let root: Certified, seal: Certified, stranger: Certified;
let served: Uint8Array | string = '';

beforeAll(async () => {
  root = await certify('CN=Root', { authority: true });
  seal = await certify('CN=Seal', { by: root });
  stranger = await certify('CN=Seal', { by: await certify('CN=Root', { authority: true }) });
});

const outside: Outside = {
  request: async ({ binary }) => ({
    ...({ state: 'answered', status: 200, source: 'outside', obtainedAt: '2030-01-01T00:00:00Z' } as const),
    body: Buffer.from(served).toString(binary ? 'base64' : 'utf8'),
  }),
};

function verify(input: string | Uint8Array | object, options: Partial<VerifyOptions> = {}) {
  const found = readTokens(
    typeof input === 'string' || input instanceof Uint8Array ? input : JSON.stringify(input, null, 2),
  );
  expect(found).toHaveLength(1);
  const policy = { ...BUILT_IN_POLICIES[1]!, trustAnchors: [root.pem] };
  return createVerifier(registry, { outside, policy }).verify(found[0]!.token, { now: registry.now, ...options });
}
const verdict = async (...args: Parameters<typeof verify>) => outcome(await verify(...args));

const credentialOf = (by: string, more = {}) => ({
  '@context': [CONTEXT_V2],
  type: ['VerifiableCredential', 'Pass'],
  issuer: by,
  credentialSubject: { id: holder.did, name: 'Åsa \ufffd' },
  ...more,
});
const bytesOf = (value: object) => Buffer.from(JSON.stringify(value));
const signerOf = ({ key }: Certified): TestSigner => ({ ...key, did: '', kid: undefined as any });
const digest = (text: string) => createHash('sha256').update(text).digest('base64url');
const disclosure = encodeJsonPart(['salt', 'name', 'Åsa']);
const sdJwt = (signer: TestSigner, payload: object = {}, header: object = {}) =>
  signJws(
    signer,
    { iss: signer.did || undefined, vct: 'Pass', _sd: [digest(disclosure)], ...payload },
    { typ: 'dc+sd-jwt', ...header },
  );
const certified = async (by: Certified, payload = {}) => `${await sdJwt(signerOf(by), payload, { x5c: [by.base64] })}~`;

describe('a JWS in JSON', () => {
  it('is checked with its unencoded payload, as JAdES seals have it', async () => {
    const payload = JSON.stringify(credentialOf('urn:org:1'));
    const header = { alg: 'ES256', typ: 'jose+json', x5c: [seal.base64], b64: false, sigT: '2030-01-01T00:00:00Z' };
    const { protected: encoded, signature } = await new FlattenedSign(Buffer.from(payload))
      .setProtectedHeader({ ...header, crit: ['b64', 'sigT'] })
      .sign(seal.keys.privateKey, { crit: { sigT: true } });
    const sealed = (text: string) => ({ payload: text, signatures: [{ protected: encoded, signature }] });
    const report = await verify(sealed(payload));
    expect([outcome(report), report.format, report.issuer]).toEqual(['valid', 'jws_json', 'CN=Seal']);
    expect(await verdict({ payload, protected: encoded, signature })).toBe('valid');
    expect(await verdict(sealed(payload.replace('Å', 'ǅ')))).toBe(ALTERED);
    const respelt = await verify(sealed(payload.replace('\ufffd', '\ud800')), { includeContent: true });
    expect(respelt.content?.payload).toEqual(JSON.parse(payload));
    expect(await verdict(sealed(''))).toBe('undetermined: format FORMAT_UNSUPPORTED?');
  });

  it("is judged by the issuer's signature among several", async () => {
    const signedBy = (...signers: TestSigner[]) => {
      const jws = new GeneralSign(bytesOf(credentialOf(issuer.did)));
      for (const { privateKey, kid } of signers)
        jws.addSignature(privateKey!).setProtectedHeader({ alg: 'ES256', kid });
      return jws.sign();
    };
    expect(await verdict(await signedBy(holder, issuer))).toBe('valid');
    expect(await verdict(await signedBy(holder))).toMatch(/^invalid/);
  });

  it('keeps the disclosures and the key binding of an SD-JWT', async () => {
    const jwt = await sdJwt(issuer, { cnf: { jwk: holder.jwk } });
    const [header, payload, signature] = jwt.split('.');
    const kb_jwt = await signJws(
      holder,
      { iat: now, nonce: 'n', sd_hash: digest(`${jwt}~${disclosure}~`) },
      { typ: 'kb+jwt' },
    );
    const forms = (carried: object) => [
      { payload, protected: header, signature, header: carried },
      { payload, signatures: [{ protected: header, signature, header: carried }] },
      { payload, protected: header, signature, ...carried },
    ];
    for (const form of forms({ disclosures: [disclosure], kb_jwt })) {
      const report = await verify(form, { nonce: 'n' });
      expect([outcome(report), report.disclosures?.disclosed]).toEqual(['valid', ['name']]);
    }
    for (const form of forms({ disclosures: [encodeJsonPart(['salt', 'name', 'Eve'])] }))
      expect(await verdict(form)).toBe('invalid: disclosures DISCLOSURE_INVALID');
  });
});

describe('COSE', () => {
  const signed = () => sign1(issuer, bytesOf(credentialOf(issuer.did)), [[4, Buffer.from(issuer.kid)]]);

  it('is checked as bytes, hex, base64 and base64url, and in an envelope', async () => {
    const bytes = await signed();
    const enveloped = {
      '@context': CONTEXT_V2,
      type: 'EnvelopedVerifiableCredential',
      id: `data:application/vc+cose;base64,${bytes.toString('base64')}`,
    };
    const texts = (['hex', 'base64', 'base64url'] as const).map((encoding) => bytes.toString(encoding));
    for (const input of [bytes, bytes.subarray(1), ...texts, enveloped]) expect(await verdict(input)).toBe('valid');
    const streamed = [];
    for await (const found of streamTokens([...bytes].map((byte) => Buffer.of(byte)))) streamed.push(...found);
    expect(streamed).toEqual(readTokens(bytes));
  });

  it('never passes with a byte changed, and is damaged when cut off', async () => {
    const bytes = await signed();
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 8, max: bytes.length - 1 }),
        fc.integer({ min: 1, max: 255 }),
        async (at, mask) => {
          const changed = Buffer.from(bytes.map((byte, index) => (index === at ? byte ^ mask : byte)));
          expect(await verdict(changed.toString('hex'))).not.toMatch(/^valid|CHECK_FAILED_TO_RUN/);
          expect((await verify(bytes.subarray(0, at).toString('base64url'))).cause).toBe('damaged');
        },
      ),
      { seed: 20, numRuns: 150 },
    );
  });

  it('takes ES256 on a brainpool key, and leaves an unknown critical header undetermined', async () => {
    const secret = brainpoolP256r1.utils.randomSecretKey();
    const did = didJwkOf(jwkOfPoint('brainpoolP256r1', brainpoolP256r1.getPublicKey(secret, false)));
    const key = { sign: async (data: Uint8Array) => brainpoolP256r1.sign(data, secret) };
    const payload = bytesOf(credentialOf(did));
    expect([await verdict(await sign1(key, payload)), await verdict(await sign1(issuer, payload))]).toEqual([
      'valid',
      ALTERED,
    ]);
    expect(
      await verdict(
        await sign1(key, payload, [
          [2, [99]],
          [99, 1],
        ]),
      ),
    ).toBe('undetermined: format FORMAT_UNSUPPORTED?');
  });

  it('refuses deep nesting', async () => {
    for (const depth of [100, 200_000])
      expect(await verdict(`d284${'81'.repeat(depth)}00000000`)).toBe('invalid: format LIMIT_EXCEEDED');
  });
});

describe('an SD-JWT', () => {
  it('may lack its closing tilde, or have a typ that says nothing', async () => {
    const jwt = await sdJwt(issuer);
    for (const token of [jwt, `${jwt}~${disclosure}`, `${await sdJwt(issuer, {}, { typ: 'JWT' })}~`]) {
      const report = await verify(token);
      expect([outcome(report), warningsOf(report)]).toEqual(['valid', expect.arrayContaining(['FORMAT_DEPARTURE'])]);
      expect(await verdict(token, { nonce: 'n' })).toBe('invalid: holder HOLDER_UNPROVEN');
    }
    expect((await verify(`${jwt}~${disclosure.slice(0, -4)}`)).cause).toBe('damaged');
  });

  it('is undetermined if it is made for something else', async () => {
    for (const jwt of [await sdJwt(issuer, {}, { typ: 'at+jwt' }), await sdJwt(issuer, { vct: undefined })]) {
      expect(await verdict(`${jwt}~${disclosure}~`)).toBe('undetermined: format FORMAT_UNSUPPORTED?');
      expect(await verdict(`${tampered(jwt)}~`)).toContain('SIGNATURE_INVALID');
    }
  });

  it('may be a presentation', async () => {
    const held = await signJws(issuer, credentialOf(issuer.did), { typ: 'vc+jwt' });
    const presented = async (by: TestSigner) => {
      const frame = { '@context': [CONTEXT_V2], type: 'VerifiablePresentation', holder: by.did, nonce: 'n' };
      return `${await signJws(by, { ...frame, verifiableCredential: [held] }, { typ: 'vp+sd-jwt' })}~`;
    };
    expect(await verdict(await presented(holder), { nonce: 'n' })).toBe('valid');
    expect(await verdict(await presented(holder), { nonce: 'm' })).toBe('invalid: nonce NONCE_MISMATCH');
    expect(await verdict(await presented(issuer))).toBe('invalid: holder HOLDER_MISMATCH');
  });
});

describe('a key by x5c', () => {
  it('is valid under its anchor, undetermined without any, and invalid under others', async () => {
    expect(await verdict(await certified(seal))).toBe('valid');
    expect(await verdict(tampered(await certified(seal)))).toBe(ALTERED);
    const alone = await verify(await certified(seal), { policy: BUILT_IN_POLICIES[1] });
    expect([alone.verdict, statusOf(alone, 'signature'), alone.cause]).toEqual(['undetermined', 'pass', 'setup']);
    expect((await verify(await certified(stranger))).verdict).toBe('invalid');
  });

  it('never stands in for the issuer that the token names', async () => {
    const require = [{ kind: 'pinned-issuers' as const, issuers: ['https://state.example', 'did:ion:a', issuer.did] }];
    const policy = { ...BUILT_IN_POLICIES[1]!, trustAnchors: [root.pem], rules: [{ types: ['*'], require }] };
    const naming = async (iss: string) => verdict(await certified(seal, { iss }), { policy });
    expect(await naming('https://state.example')).toBe('invalid: policy ISSUER_NOT_TRUSTED');
    expect(await naming('did:ion:a')).toBe('invalid: policy ISSUER_NOT_TRUSTED');
    expect(await naming(issuer.did)).toBe(ALTERED);
  });
});

describe('a token status list', () => {
  // Entries of two bits: revoked, suspended, valid.
  const lst = deflateSync(Buffer.of(0b001001));
  const asJwt = (by: Certified, claims = {}) =>
    signJws(
      signerOf(by),
      { sub: LIST, status_list: { bits: 2, lst: lst.toString('base64url') }, ...claims },
      { typ: 'statuslist+jwt', x5c: [by.base64] },
    );
  const asCwt = (by: Certified, { sub = LIST, exp = now + 1 } = {}) =>
    sign1(
      by.key,
      encodeCbor(
        new Map<number, unknown>([
          [2, sub],
          [4, exp],
          [65533, { bits: 2, lst }],
        ]),
      ),
      [[16, 'application/statuslist+cwt']],
      [[33, Buffer.from(by.base64, 'base64')]],
    );
  const statuses = () =>
    Promise.all(
      [0, 1, 2].map(
        async (idx) => (await verify(await certified(seal, { status: { status_list: { idx, uri: LIST } } }))).code,
      ),
    );

  it.each([
    ['JWT', asJwt],
    ['CWT', asCwt],
  ])("counts as a %s from under the credential's anchor", async (_form, publish) => {
    served = await publish(await certify('CN=Status', { by: root }));
    expect(await statuses()).toEqual(['CREDENTIAL_REVOKED', 'CREDENTIAL_SUSPENDED', undefined]);
    served = await publish(seal, { exp: now - 1 });
    expect(await statuses()).toEqual(['CREDENTIAL_REVOKED', 'STATUS_LIST_STALE', 'STATUS_LIST_STALE']);
    served = await publish(stranger);
    expect(await statuses()).toEqual(Array(3).fill('STATUS_SIGNER_UNPROVEN'));
    for (const list of [
      await publish(seal, { sub: `${LIST}2` }),
      await publish({ ...seal, key: stranger.key }),
      '<html>',
    ]) {
      served = list;
      const report = await verify(await certified(seal, { status: { status_list: { idx: 0, uri: LIST } } }));
      expect(outcome(report)).toBe('undetermined: status STATUS_LIST_INVALID?');
    }
  });
});

it('takes from a W3C list that is out of date only a revocation, and nothing from a delegate', async () => {
  const publish = async (by: TestSigner, statusPurpose: string, more = {}) => {
    const credentialSubject = {
      statusPurpose,
      encodedList: encodeBitstring(createBitstring([1]), 'BitstringStatusList'),
    };
    const type = ['VerifiableCredential', 'BitstringStatusListCredential'];
    served = await signJws(by, credentialOf(by.did, { type, credentialSubject, ...more }));
    const entry = { type: 'BitstringStatusListEntry', statusPurpose, statusListCredential: LIST };
    const citing = (statusListIndex: string) =>
      signJws(issuer, credentialOf(issuer.did, { credentialStatus: { ...entry, statusListIndex } }));
    return [await verdict(await citing('0')), await verdict(await citing('1'))];
  };
  const STALE = 'undetermined: status STATUS_LIST_STALE?';
  expect(await publish(issuer, 'revocation', { exp: now - 1 })).toEqual([
    STALE,
    'invalid: status STATUS_LIST_STALE?, status CREDENTIAL_REVOKED',
  ]);
  expect(await publish(issuer, 'suspension', { exp: now - 1 })).toEqual([STALE, STALE]);
  expect(await publish(holder, 'revocation')).toEqual(Array(2).fill('undetermined: status STATUS_SIGNER_UNPROVEN?'));
});

it.each([
  ['eddsa-jcs-2022', 'EdDSA', 'sha256'],
  ['ecdsa-jcs-2019', 'ES256', 'sha256'],
  ['ecdsa-jcs-2019', 'ES384', 'sha384'],
] as const)('verifies %s with %s, and fetches no context', async (cryptosuite, alg, hash) => {
  const signer = didKeySigner(alg, 'plain');
  const context = [CONTEXT_V2, 'https://contexts.test/pass'];
  const document = credentialOf(signer.did, { '@context': context });
  const options = {
    '@context': context,
    type: 'DataIntegrityProof',
    cryptosuite,
    verificationMethod: signer.kid,
    proofPurpose: 'assertionMethod',
  };
  const hashes = [options, document].map((value) => createHash(hash).update(canonicalize(value)!).digest());
  const proof = { ...options, proofValue: `z${encodeBase58(await signer.sign(Buffer.concat(hashes)))}` };
  expect(await verdict({ ...document, proof })).toBe('valid');
  expect(await verdict({ ...document, proof, name: 'Added' })).toBe(ALTERED);
  expect(await verdict({ ...document, proof: { ...proof, domain: 'added' } })).toBe(ALTERED);
  expect(await verdict({ ...document, proof, '@context': [...context, {}] })).toBe(
    'undetermined: claims CONTEXT_UNSIGNED?',
  );
});
