import { createHash, generateKeyPairSync, randomBytes } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { BUILT_IN_POLICIES } from '@shared/policy';
import { readTokens } from '@trust/intake/read-tokens';
import { encodeJsonPart, signJws } from '@trust/jws/sign';
import type { JsonObject } from '@trust/records';
import type { VerifyOptions } from '@trust/verifier';
import { CONTEXT_V2 } from '@trust/vocabulary';
import { deadlineFor, NON_ANSWERS, OutsideServer } from '../support/outside-server';
import { didKeySigner, generateKey, partsOf, resigned, tampered, type Edit, type TestSigner } from '../support/signers';
import { AUDIENCE, educationChain, outcome, statusOf, warningsOf, type EducationChain } from '../support/trust-chain';

const server = new OutsideServer();
const policy = BUILT_IN_POLICIES[1];
const expecting = { audience: AUDIENCE, nonce: 'n-1' };
const CLAIMS = { name: 'Åsa', address: { locality: 'Turku', street: 'Main' }, grades: ['A', 'B'] };
let chain: EducationChain;

beforeAll(() => server.start());
afterAll(() => server.stop());
beforeEach(async () => {
  server.reset();
  chain = await educationChain({ policy, outside: server.outside(['issuer.test']) });
});

const digest = (text: string) => createHash('sha256').update(text).digest('base64url');
const signing = (signer: TestSigner) => async (data: string) =>
  Buffer.from(await signer.sign(Buffer.from(data))).toString('base64url');

/** Issued and presented by the OpenWallet Foundation's library. */
async function sdJwt({
  issuer = chain.university.signer,
  holder = chain.student,
  more = {} as JsonObject,
  bind = true,
} = {}): Promise<string> {
  const library = new SDJwtVcInstance({
    signer: signing(issuer),
    signAlg: issuer.alg,
    kbSigner: signing(holder),
    kbSignAlg: holder.alg,
    hashAlg: 'sha-256',
    hasher: (data) =>
      createHash('sha256')
        .update(typeof data === 'string' ? data : Buffer.from(data))
        .digest(),
    saltGenerator: () => randomBytes(16).toString('base64url'),
  });
  const iat = chain.registry.now.getTime() / 1000;
  const payload: any = { iss: issuer.did, vct: 'Diploma', iat, cnf: { jwk: chain.student.jwk }, ...CLAIMS, ...more };
  const frame: any = { _sd: ['name', 'address'], address: { _sd: ['locality', 'street'] }, grades: { _sd: [0, 1] } };
  const issued = await library.issue(JSON.parse(JSON.stringify(payload)), frame, { header: { kid: issuer.kid } });
  const kb = bind ? { payload: { iat, aud: AUDIENCE, nonce: 'n-1' } } : undefined;
  return library.present(issued, { address: { locality: true }, grades: { 1: true } } as any, { kb });
}

const verdict = async (token: string, options: Partial<VerifyOptions> = {}) =>
  outcome(await chain.verify(token, options));

it.each(['ES256', 'ES256K', 'ES384', 'EdDSA', 'PS256'] as const)(
  'verifies %s, and fails one changed claim',
  async (alg) => {
    const token = await sdJwt({ issuer: didKeySigner(alg, 'plain') });
    expect(await verdict(token, expecting)).toBe('valid');
    const [jwt = '', ...rest] = token.split('~');
    expect(await verdict([tampered(jwt, (payload) => (payload.vct = 'Passport')), ...rest].join('~'))).toContain(
      'invalid: signature SIGNATURE_INVALID',
    );
  },
);

it('shows what was disclosed and what was withheld', async () => {
  const report = await chain.verify(await sdJwt(), { includeContent: true });
  expect(report).toMatchObject({ format: 'sd_jwt_vc', types: ['Diploma'], warnings: [] });
  expect(report.disclosures).toEqual({
    disclosed: ['address', 'address.locality', 'grades.1'],
    withheld: expect.arrayContaining(['', 'address', 'grades'].map((path) => ({ path, count: 1 }))),
  });
  expect([report.content?.payload.address, report.content?.payload.grades, report.content?.payload.name]).toEqual([
    { locality: 'Turku' },
    ['B'],
    undefined,
  ]);
});

describe('disclosures', () => {
  const withDisclosures = async (payload: JsonObject, ...disclosures: string[]) => {
    const { signer } = chain.university;
    const jwt = await signJws(signer, { iss: signer.did, vct: 'Diploma', ...payload }, { typ: 'dc+sd-jwt' });
    return verdict([jwt, ...disclosures, ''].join('~'));
  };
  const named = (name: string, value: unknown = 1) => encodeJsonPart(['salt', name, value]);
  const INVALID = 'invalid: disclosures DISCLOSURE_INVALID';
  const age = named('age');

  it('hashes each one as it was received', async () => {
    const spaced = Buffer.from('[ "salt", "age",  1 ]').toString('base64url');
    expect(await withDisclosures({ _sd: [digest(spaced)] }, spaced)).toBe('valid');
    expect(await withDisclosures({ _sd: [digest(spaced)] }, age)).toBe(INVALID);
  });

  it('calls one that is cut off or empty damaged, and not altered', async () => {
    for (const text of [age.slice(0, -3), ''])
      expect(await withDisclosures({ _sd: [digest(age)] }, text)).toBe('invalid: disclosures TOKEN_MALFORMED');
  });

  it.each<[string, JsonObject, string[]]>([
    ['was changed', { _sd: [digest(age)] }, [named('age', 2)]],
    ['is there twice', { _sd: [digest(age)] }, [age, age]],
    ['is signed twice', { _sd: [digest(age)], inner: { _sd: [digest(age)] } }, [age]],
    ['overwrites a signed claim', { age: 2, _sd: [digest(age)] }, [age]],
    ['stands in a list, with a name', { list: [{ '...': digest(age) }] }, [age]],
    ...['exp', 'cnf', 'status', '_sd', '__proto__'].map((name): [string, JsonObject, string[]] => [
      `is ${name}`,
      { _sd: [digest(named(name))] },
      [named(name)],
    ]),
  ])('fails one that %s', async (_what, payload, disclosures) => {
    expect(await withDisclosures(payload, ...disclosures)).toBe(INVALID);
  });

  it('does not take a withheld status entry for none', async () => {
    const credentialStatus = [{ '...': digest(encodeJsonPart(['salt', { type: 'BitstringStatusListEntry' }])) }];
    expect(await withDisclosures({ credentialStatus })).toBe('undetermined: status CLAIM_WITHHELD?');
  });

  it('does not blame the issuer when the schema asks for a withheld claim', async () => {
    server.routes.set('issuer.test/schema', { body: { required: ['age'], properties: { age: { maximum: 0 } } } });
    const credentialSchema = { id: 'https://issuer.test/schema', type: 'JsonSchema' };
    expect([
      await withDisclosures({ credentialSchema, _sd: [digest(age)] }),
      await withDisclosures({ credentialSchema }),
      await withDisclosures({ credentialSchema, _sd: [digest(age), digest('other')] }, age),
    ]).toEqual(['undetermined: schema CLAIM_WITHHELD?', ...Array(2).fill('invalid: schema SCHEMA_MISMATCH')]);
  });

  it('keeps the dates and status of the W3C data model beside a vct', async () => {
    const w3c = { '@context': [CONTEXT_V2], validUntil: '2020-01-01T00:00:00Z', credentialStatus: { type: 'Other' } };
    for (const payload of [w3c, { vc: w3c }])
      expect(await withDisclosures(payload)).toBe('invalid: dates EXPIRED, status STATUS_UNSUPPORTED?');
    expect(await withDisclosures({ validUntil: 'the end of term' })).toBe('valid');
  });

  it('names a hash that it does not know', async () => {
    expect(await withDisclosures({ _sd_alg: 'sha3-256' }, age)).toBe(
      'undetermined: disclosures ALGORITHM_UNSUPPORTED?',
    );
  });

  it('limits nesting that only shows once all is disclosed', async () => {
    const nested = [age];
    for (let level = 0; level < 200; level++) nested.push(named('inner', { _sd: [digest(nested.at(-1)!)] }));
    expect(await withDisclosures({ _sd: [digest(nested.at(-1)!)] }, ...nested)).toBe('invalid: format LIMIT_EXCEEDED');
  });
});

describe('key binding', () => {
  async function rebound(edit: Edit) {
    const token = await sdJwt();
    const at = token.lastIndexOf('~') + 1;
    return token.slice(0, at) + (await resigned(chain.student, token.slice(at), edit));
  }

  it.each<[string, Edit, string]>([
    ['another audience', (payload) => (payload.aud = 'x'), 'audience AUDIENCE_MISMATCH'],
    ['another nonce', (payload) => (payload.nonce = 'x'), 'nonce NONCE_MISMATCH'],
    ['no sd_hash', (payload) => delete payload.sd_hash, 'holder HOLDER_MISMATCH'],
    ['no iat', (payload) => delete payload.iat, 'holder CLAIM_MISSING'],
    ['an iat in the future', (payload) => (payload.iat += 3600), 'holder NOT_YET_VALID'],
    ['another typ', (_, header) => (header.typ = 'JWT'), 'holder CLAIM_MALFORMED'],
    ['no algorithm', (_, header) => (header.alg = 'none'), 'holder HOLDER_MISMATCH'],
  ])('fails with %s', async (_what, edit, expected) => {
    expect(await verdict(await rebound(edit), expecting)).toBe(`invalid: ${expected}`);
  });

  it('covers the disclosures and the last tilde', async () => {
    const unbound = (token: string) => token.slice(0, token.lastIndexOf('~'));
    const token = await sdJwt();
    expect(await verdict(token.replace(/~[^~]+(~[^~]+)$/, '$1'))).toContain('holder HOLDER_MISMATCH');
    const without = await resigned(
      chain.student,
      token.slice(token.lastIndexOf('~') + 1),
      (payload) => (payload.sd_hash = digest(unbound(token))),
    );
    expect(await verdict(`${unbound(token)}~${without}`)).toBe('invalid: holder HOLDER_MISMATCH');
  });

  it('needs the key in cnf, as a JWK or by a DID', async () => {
    const more = { cnf: { kid: chain.student.kid } };
    expect(await verdict(await sdJwt({ more }), expecting)).toBe('valid');
    for (const cnf of [{}, more]) {
      const report = await chain.verify(await sdJwt({ more: cnf, holder: didKeySigner() }));
      expect([outcome(report), statusOf(report, 'signature')]).toEqual(['invalid: holder HOLDER_MISMATCH', 'pass']);
    }
  });

  it('does not call a holder false for a key that it cannot use', async () => {
    const jwk = generateKeyPairSync('ed448').publicKey.export({ format: 'jwk' });
    expect(await verdict(await sdJwt({ more: { cnf: { jwk } }, holder: didKeySigner('EdDSA') }))).toBe(
      'undetermined: holder ALGORITHM_UNSUPPORTED?',
    );
    const unbound = await sdJwt({ more: { cnf: { 'x5t#S256': digest('certificate') } }, bind: false });
    expect(await verdict(await chain.present([unbound]))).toBe('undetermined: holder FORMAT_UNSUPPORTED?');
    const anothers = await sdJwt({ more: { cnf: { jkt: 'x' }, sub: chain.root.did }, bind: false });
    expect(await verdict(await chain.present([anothers]))).toMatch(/^invalid: .*HOLDER_MISMATCH/);
  });

  it('says which half is missing', async () => {
    const withoutJwt = await sdJwt({ bind: false });
    const alone = await chain.verify(withoutJwt);
    expect([outcome(alone), warningsOf(alone)]).toEqual(['valid', ['POSSESSION_UNPROVEN']]);
    expect((await chain.verify(withoutJwt, expecting)).code).toBe('HOLDER_UNPROVEN');
    const keyless = await chain.verify(await sdJwt({ more: { cnf: undefined } }));
    expect(keyless.code).toBe('HOLDER_UNPROVEN');
    expect(keyless.checks).toContainEqual(expect.objectContaining({ code: 'HOLDER_UNPROVEN', field: 'cnf' }));
  });
});

it('goes inside a JWT presentation, beside other formats, and in a DCQL response', async () => {
  const [bound, unbound] = [await sdJwt(), await sdJwt({ bind: false })];
  const report = await chain.verify(await chain.present([unbound, chain.diploma, bound]), expecting);
  expect([outcome(report), report.credentials.map(({ format }) => format)]).toEqual([
    'valid',
    ['sd_jwt_vc', 'jwt_vc', 'sd_jwt_vc'],
  ]);
  expect(await verdict(await chain.present([unbound], {}, didKeySigner()))).toBe('invalid: holder HOLDER_MISMATCH');
  const replayed = await chain.present([bound], { nonce: 'n-2' }, didKeySigner());
  expect(await verdict(replayed, { nonce: 'n-2' })).toContain('credentials NONCE_MISMATCH');
  expect(await verdict(replayed)).toBe('invalid: holder HOLDER_MISMATCH');

  const found = readTokens(JSON.stringify({ vp_token: { first: [bound], second: bound } }));
  expect(await Promise.all(found.map(({ token }) => verdict(token, expecting)))).toEqual(['valid', 'valid']);
});

it('passes the EBSI chain when it cites an accreditation and a schema', async () => {
  const { termsOfUse, credentialSchema } = partsOf(chain.diploma).payload.vc;
  const more = { termsOfUse, credentialSchema, sub: chain.student.did };
  const ebsi = { policy: BUILT_IN_POLICIES[0] };
  expect(await verdict(await sdJwt({ more }), ebsi)).toBe('valid');
  expect(await verdict(await sdJwt({ more: { ...more, eqfLevel: 9 } }), ebsi)).toBe('invalid: schema SCHEMA_MISMATCH');
  expect(await verdict(await sdJwt(), ebsi)).toBe('invalid: accreditation ACCREDITATION_MISSING');
});

describe('token status lists', () => {
  const uri = 'https://issuer.test/status';
  // The two-bit example of the standard: 1, 2, 0, 3, 0, 1, 0, 1, 1, 2, 3, 3.
  const status_list = { bits: 2, lst: deflateSync(Buffer.of(0xc9, 0x44, 0xf9)).toString('base64url') };
  const publish = async (more: JsonObject = {}, signer = chain.university.signer, typ = 'statuslist+jwt') =>
    void server.routes.set('issuer.test/status', {
      body: await signJws(signer, { sub: uri, iat: 1, status_list, ...more }, { typ }),
    });
  const at = async (idx: unknown) => verdict(await sdJwt({ more: { status: { status_list: { idx, uri } } } }));
  const FAULTY = 'invalid: status STATUS_LIST_INVALID';

  it('counts from the bottom bit', async () => {
    await publish();
    expect([await at(0), await at(1), await at(2), await at(3), await at(12), await at('2')]).toEqual([
      'invalid: status CREDENTIAL_REVOKED',
      'invalid: status CREDENTIAL_SUSPENDED',
      'valid',
      'undetermined: status STATUS_UNSUPPORTED?',
      FAULTY,
      'invalid: status CLAIM_MALFORMED',
    ]);
  });

  it('fails a list that is another’s, expired, or of another kind', async () => {
    const lists = [
      () => publish({}, chain.root.signer),
      () => publish({ sub: `${uri}2` }),
      () => publish({ exp: 2 }),
      () => publish({}, undefined, 'JWT'),
      () => publish({ status_list: {} }),
    ];
    for (const serve of lists) {
      await serve();
      expect(await at(2)).toBe(FAULTY);
    }
  });

  it('lets today’s list speak for a moment before it was signed, and says so', async () => {
    const now = chain.registry.now.getTime() / 1000;
    await publish({ iat: now, nbf: now });
    const token = await sdJwt({ more: { status: { status_list: { idx: 2, uri } }, cnf: undefined }, bind: false });
    const report = await chain.verify(token, { at: chain.university.days(-5) });
    expect([outcome(report), warningsOf(report)]).toEqual(['valid', expect.arrayContaining(['STATUS_LIST_LATER'])]);
  });

  it('is undetermined without the list, or for another mechanism', async () => {
    expect(await at(2)).toBe('undetermined: status STATUS_UNAVAILABLE?');
    expect(await verdict(await sdJwt({ more: { status: { identifier_list: {} } } }))).toBe(
      'undetermined: status STATUS_UNSUPPORTED?',
    );
  });
});

describe('an issuer that is a URL', () => {
  const issuer: TestSigner = { ...generateKey(), did: 'https://issuer.test/tenant', kid: 'key-1' };
  const route = 'issuer.test/.well-known/jwt-vc-issuer/tenant';
  const jwks = {
    keys: [
      { ...generateKey().jwk, kid: 'key-0' },
      { ...issuer.jwk, kid: 'key-1' },
    ],
  };

  it('is known by its metadata', async () => {
    server.routes.set(route, { body: { issuer: issuer.did, jwks } });
    expect(await verdict(await sdJwt({ issuer }))).toBe('valid');
    expect(await verdict(await sdJwt({ issuer: { ...issuer, kid: 'key-0' } }))).toBe(
      'invalid: signature SIGNATURE_INVALID',
    );
    server.routes
      .set(route, { body: { issuer: issuer.did, jwks_uri: 'https://issuer.test/keys' } })
      .set('issuer.test/keys', { body: jwks });
    expect(await verdict(await sdJwt({ issuer }))).toBe('valid');
  });

  it('may name its key by a URL', async () => {
    const kid = `${issuer.did}#key-1`;
    for (const listed of [kid, 'key-1']) {
      server.routes.set(route, { body: { issuer: issuer.did, jwks: { keys: [{ ...issuer.jwk, kid: listed }] } } });
      expect(await verdict(await sdJwt({ issuer: { ...issuer, kid } }))).toBe('valid');
    }
  });

  it.each(NON_ANSWERS)('is undetermined when its host answers %s', async (_what, reply) => {
    chain = await educationChain({ policy, outside: server.outside(['issuer.test'], deadlineFor(reply)) });
    server.routes.set(route, reply);
    expect(await verdict(await sdJwt({ issuer }))).toBe(
      'undetermined: signature HOST_UNAVAILABLE?, key HOST_UNAVAILABLE?',
    );
  });
});
