import { createHash } from 'node:crypto';
import canonicalize from 'canonicalize';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import type { PolicyRule, Requirement } from '@shared/policy';
import { signJws } from '@trust/jws/sign';
import type { JsonObject } from '@trust/records';
import type { JwsSigner } from '@trust/signer';
import { createVerifier } from '@trust/verifier';
import { CONTEXT_V1 } from '@trust/vocabulary';
import { certify } from '../support/certificates';
import { deadlineFor, NON_ANSWERS, OutsideServer, type Reply } from '../support/outside-server';
import { didKeySigner, partsOf, signerFor, tampered } from '../support/signers';
import { educationChain, outcome, statusOf } from '../support/trust-chain';

const server = new OutsideServer();
beforeAll(() => server.start());
beforeEach(() => server.reset());
afterAll(() => server.stop());

const chain = await educationChain();
const shop = didKeySigner();
const UNTRUSTED = 'invalid: policy ISSUER_NOT_TRUSTED';
const UNAVAILABLE = 'undetermined: policy HOST_UNAVAILABLE?';

function issue(claims: JsonObject = {}, types = ['Customer'], signer: JwsSigner = shop) {
  const vc = {
    '@context': [CONTEXT_V1],
    id: 'urn:uuid:1',
    type: ['VerifiableCredential', ...types],
    issuer: signer.did,
    credentialSubject: { id: chain.student.did, ...claims },
  };
  return signJws(signer, { iss: signer.did, vc });
}

function verify(token: string, rules: PolicyRule[], outside = server.outside(['shop.test'])) {
  return createVerifier(chain.registry, { outside }).verify(token, {
    now: chain.registry.now,
    policy: { version: 1, name: 'test', rules },
  });
}
const rule = (type: string, ...require: Requirement[]): PolicyRule => ({ types: [type], require });
const pinned = (...issuers: string[]): Requirement => ({ kind: 'pinned-issuers', issuers });
const under = async (requirement: Requirement, token: string | Promise<string> = issue()) =>
  outcome(await verify(await token, [rule('*', requirement)]));

describe('rules', () => {
  it('keeps "well signed" apart from "trusted", and names the policy', async () => {
    const report = await verify(await issue(), [rule('*', pinned(chain.root.did))]);
    expect([outcome(report), statusOf(report, 'signature'), report.policy]).toEqual([UNTRUSTED, 'pass', 'test']);
    expect(await under(pinned(shop.did))).toBe('valid');
    expect(await under(pinned(shop.did), tampered(await issue()))).toBe('invalid: signature SIGNATURE_INVALID');
  });

  it('needs a rule for every type, and prefers the one that names it', async () => {
    const rules = [rule('Customer', pinned(shop.did)), rule('Diploma', { kind: 'ebsi-chain' })];
    expect(outcome(await verify(await issue(), rules))).toBe('valid');
    expect(outcome(await verify(chain.diploma, rules))).toBe('valid');
    for (const types of [['Customer', 'Admin'], []])
      expect(outcome(await verify(await issue({}, types), rules))).toBe(UNTRUSTED);
    const open = [...rules, rule('*', { kind: 'any-issuer' })];
    expect(outcome(await verify(await issue({}, ['Other', 'Diploma']), open))).toBe(
      'invalid: accreditation ACCREDITATION_MISSING',
    );
  });

  it('applies a rule for VerifiableAttestation to a credential that is nothing more', async () => {
    const token = await issue({}, ['VerifiableAttestation']);
    const closed = [rule('VerifiableAttestation', pinned(chain.root.did)), rule('*', { kind: 'any-issuer' })];
    expect(outcome(await verify(token, closed))).toBe(UNTRUSTED);
    for (const type of ['VerifiableAttestation', 'VerifiableCredential'])
      expect(outcome(await verify(token, [rule(type, pinned(shop.did))]))).toBe('valid');
  });

  it('takes rules for one type as alternatives, and the requirements of one rule together', async () => {
    const either = [rule('*', { kind: 'ebsi-chain' }), rule('*', pinned(shop.did))];
    expect([outcome(await verify(await issue(), either)), outcome(await verify(chain.diploma, either))]).toEqual([
      'valid',
      'valid',
    ]);
    expect(outcome(await verify(chain.diploma, [rule('*', { kind: 'ebsi-chain' }, pinned(shop.did))]))).toBe(UNTRUSTED);
    expect(outcome(await verify(await issue(), [rule('*', pinned(shop.did), { kind: 'status-entry' })]))).toBe(
      'invalid: policy CLAIM_MISSING',
    );
  });

  it('trusts nobody by an empty rule, or one that it does not understand', async () => {
    expect(outcome(await verify(await issue(), [rule('*')]))).toBe(UNTRUSTED);
    expect(await under({ kind: 'newer' } as any)).toMatch(/^undetermined/);
  });

  it('binds the holder by subject, by a claim, or not at all', async () => {
    const agent = didKeySigner();
    const token = await issue({ delegate: { did: agent.did } });
    const results = [];
    for (const holder of [undefined, { by: 'claim', claim: 'delegate.did' }, { by: 'none' }] as const) {
      for (const presenter of [chain.student, agent]) {
        results.push(
          (await verify(await chain.present([token], {}, presenter), [{ ...rule('*', pinned(shop.did)), holder }]))
            .verdict,
        );
      }
    }
    expect(results).toEqual(['valid', 'invalid', 'invalid', 'valid', 'valid', 'valid']);
  });
});

const listed = (host: string, attributes: unknown, version = 'v4', query = '') =>
  server.routes.set(`${host}/${version}/issuers/${shop.did}${query}`, { body: { did: shop.did, attributes } });

describe('participants lists', () => {
  const lists = (...hosts: string[]): Requirement => ({
    kind: 'participants',
    lists: hosts.map((host) => ({ type: 'ebsi', url: `http://${host}/` })),
  });

  it.each([
    ['v4', ''],
    ['v3', ''],
    ['v5', '?version=deprecated'],
  ])('finds the issuer under %s, unless it is revoked', async (version, query) => {
    expect(await under(lists('a.test'))).toBe(UNTRUSTED);
    listed('a.test', [{ issuerType: 'Revoked' }, { issuerType: 'TI' }], version, query);
    expect(await under(lists('a.test'))).toBe('valid');
    listed('a.test', [{ issuerType: 'Revoked' }], version, query);
    expect(await under(lists('a.test'))).toBe(UNTRUSTED);
  });

  it('needs one list that knows it', async () => {
    server.routes.set(`a.test/v4/issuers/${shop.did}`, { status: 500 });
    expect(await under(lists('a.test', 'b.test'))).toBe(UNAVAILABLE);
    listed('b.test', []);
    expect(await under(lists('a.test', 'b.test'))).toBe('valid');
  });

  it("keeps a token's issuer inside its path segment", async () => {
    await under(lists('a.test'), issue({}, [], { ...shop, did: 'did:x:../../admin?x=$&' }));
    expect(server.requests[0]?.route).toBe('a.test/v4/issuers/did:x:..%2F..%2Fadmin%3Fx%3D%24%26');
  });
});

describe('issuers lists', () => {
  const lists: Requirement = { kind: 'issuers-list', urls: ['http://a.test', 'http://b.test'] };
  const allowing = (entries: JsonObject[], host = 'a.test') =>
    listed(
      host,
      entries.map((entry) => ({
        issuerType: 'Undefined',
        body: btoa(JSON.stringify({ credentialsType: 'Customer', ...entry })),
      })),
    );
  const REFUSED = 'invalid: policy CLAIM_NOT_ALLOWED';
  const roles = { path: '$.roles[*].names[*]', allowedValues: ['READER', 'WRITER'] };

  it.each<[JsonObject, JsonObject, string]>([
    [{ name: 'level', allowedValues: ['GOLD', 12] }, { level: 12 }, 'valid'],
    [{ name: 'level', allowedValues: ['GOLD', 12] }, { level: '12' }, REFUSED],
    [{ name: 'level', allowedValues: ['GOLD'] }, { level: ['GOLD'] }, REFUSED],
    [{ name: 'level', allowedValues: [{ a: 1, b: 2 }] }, { level: { b: 2, a: 1 } }, 'valid'],
    [{ name: 'level', allowedValues: [] }, { other: 1 }, 'valid'],
    [{ name: 'level', allowedValues: [] }, { level: null }, REFUSED],
    [roles, { roles: [{ names: ['READER'] }, { names: ['WRITER'] }] }, 'valid'],
    [roles, { roles: [{ names: ['READER', 'ADMIN'] }] }, REFUSED],
    [roles, {}, 'valid'],
    [{ name: 'level', deniedValues: ['TIN'] }, {}, UNTRUSTED],
    [{ path: '$.tags', allowedValues: ['a', 'b'] }, { tags: ['b', 'a'] }, 'valid'],
    [{ path: '$.roles[', allowedValues: ['READER'] }, {}, REFUSED],
    [{ allowedValues: [] }, {}, REFUSED],
  ])('applies %j to %j', async (claim, claims, expected) => {
    allowing([{ claims: [claim] }]);
    expect(await under(lists, issue(claims))).toBe(expected);
  });

  it('holds the sub of an SD-JWT to its rule too', async () => {
    allowing([{ claims: [{ name: 'sub', allowedValues: ['anna'] }] }]);
    const about = async (sub: string) =>
      under(lists, `${await signJws(shop, { iss: shop.did, vct: 'Customer', sub }, { typ: 'dc+sd-jwt' })}~`);
    expect([await about('anna'), await about('admin')]).toEqual(['valid', REFUSED]);
  });

  it('takes entries of one type as alternatives, each within its validFor', async () => {
    const gold = { claims: [{ name: 'level', allowedValues: ['GOLD'] }] };
    const at = (validFor: unknown) => (allowing([gold, { validFor }]), under(lists, issue({ level: 'ADMIN' })));
    expect(await at({ from: '2030-01-01T00:00:00Z', to: '2031-01-01T00:00:00Z' })).toBe('valid');
    for (const validFor of [{ to: '2030-01-01T00:00:00Z' }, { from: '2031-01-01T00:00:00Z' }, { to: 'soon' }])
      expect(await at(validFor)).toBe(REFUSED);
    expect(await under(lists, issue({}, ['Customer', 'Admin']))).toBe(UNTRUSTED);
  });

  it('lets the first list that knows the issuer decide alone', async () => {
    expect(await under(lists)).toBe(UNTRUSTED);
    allowing([{}], 'b.test');
    expect(await under(lists)).toBe('valid');
    allowing([]);
    expect(await under(lists)).toBe(UNTRUSTED);
    listed('a.test', [{ body: chain.diploma }]);
    expect(await under(lists)).toBe(UNAVAILABLE);
  });
});

describe('Gaia-X', async () => {
  const certified = await certify('CN=shop.test');
  const issuer = signerFor('did:web:shop.test', certified.key, 'key');
  const x5u = 'https://shop.test/chain.pem';
  const registryRoute = 'gaia.test/v2/api/trustAnchor/chain/file';
  const participants: Requirement = { kind: 'participants', lists: [{ type: 'gaia-x', url: 'http://gaia.test' }] };
  const token = await issue({}, ['Customer'], issuer);
  beforeEach(() => {
    const document = {
      id: issuer.did,
      assertionMethod: [{ id: issuer.kid, type: 'JsonWebKey2020', publicKeyJwk: { ...issuer.jwk, x5u } }],
    };
    server.routes
      .set('shop.test/.well-known/did.json', { body: document })
      .set('shop.test/chain.pem', { body: certified.pem });
  });

  it("asks the registry about the signing key's certificate chain", async () => {
    server.routes.set(registryRoute, { body: { result: true } });
    expect(await under(participants, token)).toBe('valid');
    expect(server.requests.find(({ method }) => method === 'POST')?.body).toBe(JSON.stringify({ uri: x5u }));
    expect(await under(participants)).toBe(UNTRUSTED);
    for (const reply of [{ status: 409 }, { body: { result: false } }]) {
      server.routes.set(registryRoute, reply);
      expect(await under(participants, token)).toBe(UNTRUSTED);
    }
  });

  it("refuses an issuer that names someone else's chain", async () => {
    server.routes
      .set(registryRoute, { body: { result: true } })
      .set('shop.test/chain.pem', { body: (await certify('CN=real.test')).pem });
    expect(await under(participants, token)).toBe(UNTRUSTED);
  });

  it('refuses an issuer whose host shows the registry another chain than it shows us', async () => {
    const answering = (reply: Reply) => {
      server.routes.set(registryRoute, { body: { result: true } }).set('gaia.test/v2/api/trustAnchor/chain', reply);
      return under(participants, token);
    };
    expect([
      await answering({ body: { result: true } }),
      await answering({ status: 409 }),
      await answering({ status: 400 }),
      await answering({ status: 503 }),
    ]).toEqual(['valid', UNTRUSTED, UNAVAILABLE, UNAVAILABLE]);
    expect(JSON.parse(server.requests.at(-1)!.body)).toEqual({ certs: certified.pem.replaceAll('\n', '') });
  });

  const complianceIssuer: Requirement = { kind: 'compliance-issuer', url: 'http://gaia.test/issuers' };
  it('knows compliance issuers by the registry', async () => {
    server.routes.set('gaia.test/issuers', { body: [shop.did] });
    expect([await under(complianceIssuer), await under(complianceIssuer, token)]).toEqual(['valid', UNTRUSTED]);
  });

  it('asks for a compliance credential that covers exactly this one', async () => {
    const clearingHouse = didKeySigner();
    const integrity = `sha256-${createHash('sha256')
      .update(canonicalize(partsOf(token).payload.vc)!)
      .digest('hex')}`;
    const covering = (signer: JwsSigner) =>
      issue({ type: 'gx:compliance', id: 'urn:uuid:1', 'gx:integrity': integrity }, [], signer);
    const judge = async (credentials: string[], issuers = [clearingHouse.did]) => {
      const rules = [
        rule('Customer', { kind: 'compliance-credential', issuers }),
        { ...rule('*', { kind: 'any-issuer' }), holder: { by: 'none' } } as const,
      ];
      return outcome((await verify(await chain.present(credentials), rules)).credentials[0]!);
    };
    const [compliance, missing] = [await covering(clearingHouse), 'invalid: policy COMPLIANCE_MISSING'];
    expect([await judge([token, compliance]), await judge([token, compliance], [])]).toEqual(['valid', 'valid']);
    expect(await judge([token])).toBe(missing);
    expect(await judge([await issue({ level: 1 }, ['Customer'], issuer), compliance])).toBe(missing);
    expect(await judge([token, tampered(compliance)])).toBe(missing);
    expect(await judge([token, await covering(shop)])).toBe(missing);
    expect(await judge([token, await covering(issuer)], [])).toBe(missing);
  });

  describe.each<[string, Requirement, string]>([
    [
      'a participants list',
      { kind: 'participants', lists: [{ type: 'ebsi', url: 'http://a.test' }] },
      `a.test/v4/issuers/${issuer.did}`,
    ],
    ['an issuers list', { kind: 'issuers-list', urls: ['http://a.test'] }, `a.test/v4/issuers/${issuer.did}`],
    ['the Gaia-X registry', participants, registryRoute],
    ['the list of compliance issuers', complianceIssuer, 'gaia.test/issuers'],
  ])('when %s answers', (_service, requirement, route) => {
    it.each(NON_ANSWERS.filter(([what]) => route !== registryRoute || what !== 'JSON of another shape'))(
      '%s',
      async (_what, reply) => {
        server.routes.set(route, reply);
        const report = await verify(token, [rule('*', requirement)], server.outside(['shop.test'], deadlineFor(reply)));
        expect([report.verdict, statusOf(report, 'policy')]).toEqual(['undetermined', 'unknown']);
      },
    );
  });
});
