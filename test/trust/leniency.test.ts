import fc from 'fast-check';
import { beforeEach, describe, expect, it } from 'vitest';
import { schemaUrl } from '@ebsi/references';
import { FINDINGS } from '@shared/findings';
import { BUILT_IN_POLICIES } from '@shared/policy';
import { didJwkOf } from '@trust/did/jwk';
import { didKeyOf } from '@trust/did/key';
import { createCredential } from '@trust/create/credential';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import {
  didKeySigner,
  generateKey,
  resigned,
  signerFor,
  tampered,
  type Edit,
  type TestSigner,
} from '../support/signers';
import { educationChain, outcome, statusOf, warningsOf, type EducationChain } from '../support/trust-chain';

const policy = BUILT_IN_POLICIES[1];
let chain: EducationChain;
beforeEach(async () => void (chain = await educationChain({ policy })));

const issue = (issuer: TestSigner, subject = chain.student.did) =>
  createCredential(issuer, {
    types: ['Pass'],
    subject: { id: subject },
    schemaUrl: schemaUrl(chain.registry.home, SCHEMA_IDS.attestation),
    issuedAt: chain.registry.now,
    expiresAt: chain.university.days(9),
  });
const judged = async (token: string) => {
  const report = await chain.verify(token);
  return [outcome(report), ...warningsOf(report)].join(' + ');
};
const shift = (date: string, seconds: number) => new Date(Date.parse(date) + seconds * 1000).toISOString();
const later =
  (seconds: number): Edit =>
  (payload) => {
    payload.nbf += seconds;
    payload.vc.validFrom = payload.vc.issuanceDate = shift(payload.vc.validFrom, seconds);
  };

describe('a harmless departure', () => {
  it.each<[string, Edit, string]>([
    ['nbf is backdated', (payload) => (payload.nbf -= 90), 'CLAIM_DIFFERS'],
    ['iat is not the date of issue', (payload) => (payload.iat -= 3600), 'CLAIM_DIFFERS'],
    ['exp is later than its twin', (payload) => (payload.exp += 3600), 'CLAIM_DIFFERS'],
    ['jti is not the id', (payload) => (payload.jti = 'another'), 'CLAIM_DIFFERS'],
    ['sub names a key of the subject', (payload) => (payload.sub += '#key-1'), 'CLAIM_DIFFERS'],
    ['the clock is a minute ahead', later(60), 'CLOCK_AHEAD'],
    ['typ names the format', (_, header) => (header.typ = 'jwt_vc_json'), 'FORMAT_DEPARTURE'],
    ['kid has another fragment', (_, header) => (header.kid += 'x'), 'KID_INCOMPLETE'],
    [
      'the issuer is the URL of its key',
      (payload, { kid }) => (payload.iss = payload.vc.issuer = kid),
      'FORMAT_DEPARTURE',
    ],
  ])('warns when %s, and fails for a legal entity of EBSI', async (_what, edit, warning) => {
    const issuer = didKeySigner();
    const token = await resigned(issuer, await issue(issuer), edit);
    expect(await judged(token)).toBe(`valid + ${warning}`);
    expect(await judged(tampered(token))).toMatch(/^invalid: signature SIGNATURE_INVALID/);
    expect(await judged(await resigned(generateKey(), token))).toMatch(/^invalid: signature SIGNATURE_INVALID/);
    const { signer } = chain.university;
    expect(await judged(await resigned(signer, await issue(signer), edit))).toMatch(/^invalid/);
  });

  it.each<[string, Edit, string]>([
    ['the clock is further ahead', later(61), 'dates NOT_YET_VALID'],
    ['it expired a second ago, by exp alone', (payload) => (payload.exp = payload.iat - 1), 'dates EXPIRED'],
    ['it expired by its twin alone', ({ vc }) => (vc.expirationDate = shift(vc.validFrom, -1)), 'dates EXPIRED'],
    ['the twin of iss is another party', ({ vc }) => (vc.issuer = didKeySigner().did), 'claims CLAIM_CONFLICT'],
    ['the twin of sub is another party', (payload) => (payload.sub = didKeySigner().did), 'claims CLAIM_CONFLICT'],
    ['kid is the key of another DID', (_, header) => (header.kid = didKeySigner().kid), 'key KEY_FOREIGN'],
    ['typ is that of an access token', (_, header) => (header.typ = 'at+jwt'), 'format CLAIM_MALFORMED'],
  ])('is not the case when %s', async (_what, edit, fault) => {
    const issuer = didKeySigner();
    expect(outcome(await chain.verify(await resigned(issuer, await issue(issuer), edit)))).toBe(`invalid: ${fault}`);
  });
});

describe('one key under two DIDs', () => {
  it.each(['ES256', 'ES256K', 'EdDSA', 'RS256'] as const)('is one holder, with %s', async (alg) => {
    const [key, other] = [generateKey(alg), generateKey(alg)];
    const namesOf = ({ jwk }: typeof key) => [didKeyOf(jwk), didKeyOf(jwk, 'plain'), didJwkOf(jwk)];
    for (const subject of [...namesOf(key), `${didJwkOf(key.jwk)}#0`]) {
      const credential = await issue(chain.university.signer, subject);
      const presented = async (did: string, by: typeof key) =>
        outcome(await chain.verify(await chain.present([credential], {}, signerFor(did, by))));
      for (const did of namesOf(key)) expect(await presented(did, key)).toBe('valid');
      for (const did of namesOf(other)) expect(await presented(did, other)).toBe('invalid: holder HOLDER_MISMATCH');
    }
  });

  it('does not let a policy that pins one DID trust another key', async () => {
    const [pinned, forger] = [didKeySigner(), didKeySigner()];
    const pinning = {
      ...policy!,
      rules: [{ types: ['*'], require: [{ kind: 'pinned-issuers' as const, issuers: [pinned.did] }] }],
    };
    const token = await resigned(forger, await issue(forger), ({ vc }) => (vc.issuer = pinned.did));
    expect(outcome(await chain.verify(token, { policy: pinning }))).toContain('policy ISSUER_NOT_TRUSTED');
  });
});

it.each(['ES512', 'RS384', 'RS512', 'PS384', 'PS512'])('verifies %s', async (alg) => {
  const issuer = didKeySigner(alg as any, 'plain');
  const token = await issue(issuer);
  expect([await judged(token), await judged(tampered(token))]).toEqual([
    'valid',
    'invalid: signature SIGNATURE_INVALID',
  ]);
});

it.each(['https://issuer.example', 'urn:example:issuer'])(
  'cannot tell whether a did:key speaks for %s',
  async (did) => {
    const report = await chain.verify(await issue({ ...didKeySigner(), did }));
    expect(report).toMatchObject({ verdict: 'undetermined', cause: 'unchecked', code: 'DID_METHOD_UNSUPPORTED' });
    expect(report.summary).toContain('The signature was not checked.');
  },
);

describe('a report that is not valid', () => {
  const told = async (token: string, options = {}) => {
    const { cause, actor, nextStep, code } = await chain.verify(token, options);
    expect(nextStep).toBe(code && FINDINGS[code].nextStep);
    return [cause, actor].join(' ').trim();
  };

  it('gives the cause, who must act and the next step', async () => {
    const { diploma, university, ministry, registry } = chain;
    const ebsi = { policy: BUILT_IN_POLICIES[0] };
    const shortLived = await chain.present([diploma]);
    const longLived = await chain.present([diploma], { expiresAt: university.days(999) });
    expect(await told(diploma)).toBe('');
    expect(await told(tampered(diploma))).toBe('altered holder');
    expect(await told(shortLived, { at: university.days(1) })).toBe('expired holder');
    expect(await told(longLived, { at: university.days(400) })).toBe('expired issuer');
    expect(await told(await issue(didKeySigner()), ebsi)).toBe('untrusted verifier');
    expect(await told(await issue({ ...generateKey(), did: 'did:web:a.test', kid: '#1' }))).toBe('setup verifier');
    ministry.revoke(university);
    expect(await told(shortLived, ebsi)).toBe('revoked issuer');
    registry.down = /document/;
    expect(await told(diploma)).toBe('unchecked verifier');
  });

  it.each(['ES256', 'EdDSA', 'RS256'] as const)(
    'calls a token with %s damaged, wherever it is cut off',
    async (alg) => {
      const token = await issue(didKeySigner(alg));
      const ends = fc.oneof(fc.integer({ min: 1, max: 345 }), fc.integer({ min: 1, max: token.length - 1 }));
      await fc.assert(
        fc.asyncProperty(ends, async (lost) => void expect(await told(token.slice(0, -lost))).toBe('damaged holder')),
        { seed: 20, numRuns: 150 },
      );
    },
  );

  it('calls a key revoked that the signer had until shortly before', async () => {
    const { university, diploma } = chain;
    university.key.notAfter = university.days(-12);
    const report = await chain.verify(diploma);
    expect([outcome(report), statusOf(report, 'signature'), report.cause]).toEqual([
      'invalid: key KEY_REVOKED',
      'pass',
      'revoked',
    ]);
    expect(await told(tampered(diploma))).toBe('untrusted issuer');
  });

  it('calls a stolen key revoked, which only our own records still show', async () => {
    const { university, diploma, registry } = chain;
    const before = await registry.didDocument(university.did);
    university.key.notAfter = new Date(0);
    expect(await told(diploma)).toBe('untrusted issuer');
    Object.assign(registry, { formerKeys: async () => before });
    expect(outcome(await chain.verify(diploma))).toBe('invalid: key KEY_REVOKED');
  });

  it('says that the signer has no key at all', async () => {
    chain.registry.keys.set(chain.university.did, []);
    const { verdict, code, cause, summary } = await chain.verify(chain.diploma);
    expect([verdict, code, cause, summary]).toEqual([
      'invalid',
      'KEY_REVOKED',
      'revoked',
      expect.stringMatching(/no key at all.*signature was not checked/),
    ]);
  });
});
