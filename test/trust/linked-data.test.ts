import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { BUILT_IN_POLICIES } from '@shared/policy';
import { BUNDLED_CONTEXTS } from '@trust/formats/linked-data/contexts';
import { LIMITS } from '@trust/limits';
import { createBitstring, encodeBitstring } from '@trust/status/bitstring';
import { createVerifier, type VerifyOptions } from '@trust/verifier';
import { CONTEXT_V1, CONTEXT_V2 } from '@trust/vocabulary';
import { OutsideServer } from '../support/outside-server';
import { AUDIENCE, educationChain, outcome, statusOf, warningsOf } from '../support/trust-chain';
import { didWebSigner, extraContexts, LINKED_DATA_SIGNERS, type LinkedDataSigner } from './linked-data-signers';

const server = new OutsideServer();
beforeAll(() => server.start());
afterAll(() => server.stop());

const chain = await educationChain({ policy: BUILT_IN_POLICIES[1], outside: server.outside(['issuer.test']) });
const verify = (document: unknown, options: Partial<VerifyOptions> = {}) =>
  chain.verify(JSON.stringify(document), options);
const verdict = async (document: unknown, options?: Partial<VerifyOptions>) => outcome(await verify(document, options));

const EXAMPLE = 'https://example.org/terms#';
const CREDENTIALS = 'https://www.w3.org/2018/credentials#';
const OWN_TERMS = Object.fromEntries(['Diploma', 'degree', 'knows'].map((term) => [term, EXAMPLE + term]));

function credential({ did, contexts }: LinkedDataSigner, more: object = {}, first: unknown[] = [CONTEXT_V1]) {
  return {
    '@context': [...first, ...contexts, OWN_TERMS],
    id: 'urn:uuid:1',
    type: ['VerifiableCredential', 'Diploma'],
    issuer: did,
    [first[0] === CONTEXT_V1 ? 'issuanceDate' : 'validFrom']: '2020-01-01T00:00:00Z',
    credentialSubject: { id: did, degree: 'Master' },
    ...more,
  };
}

function changed(document: any, edit: (copy: any) => unknown) {
  const copy = structuredClone(document);
  edit(copy);
  return copy;
}

describe.each(Object.entries(LINKED_DATA_SIGNERS))('%s', (_name, create) => {
  it('verifies a credential and a presentation, and fails each after one change', async () => {
    const signer = await create();
    const signed = await signer.issue(credential(signer));
    expect(await verify(signed)).toMatchObject({
      verdict: 'valid',
      format: 'ldp_vc',
      issuer: signer.did,
      warnings: [],
    });
    expect(await verdict(changed(signed, (copy) => (copy.credentialSubject.degree = 'Doctor')))).toBe(
      'invalid: signature SIGNATURE_INVALID',
    );

    const unsigned = {
      '@context': [CONTEXT_V1, ...signer.contexts],
      type: ['VerifiablePresentation'],
      holder: signer.did,
      verifiableCredential: [signed],
    };
    const presentation = await signer.present(unsigned, 'n-1', AUDIENCE);
    expect(await verify(presentation, { audience: AUDIENCE, nonce: 'n-1' })).toMatchObject({
      verdict: 'valid',
      format: 'ldp_vp',
    });
    expect(await verdict(presentation, { audience: 'x', nonce: 'x' })).toBe(
      'invalid: audience AUDIENCE_MISMATCH, nonce NONCE_MISMATCH',
    );
    expect(
      await verdict(
        changed(presentation, ({ proof }) => (proof.challenge = 'x')),
        { nonce: 'x' },
      ),
    ).toBe('invalid: signature SIGNATURE_INVALID');
  });
});

describe('whatever the suite', async () => {
  const signer = await LINKED_DATA_SIGNERS['eddsa-rdfc-2022']!();
  const stranger = await LINKED_DATA_SIGNERS['eddsa-rdfc-2022']!();
  const signed = await signer.issue(credential(signer));

  it('reads data model 2.0, and blank nodes under either hash', async () => {
    for (const one of [signer, await LINKED_DATA_SIGNERS['ecdsa-rdfc-2019 on P-384']!()]) {
      const credentialSubject = { knows: ['a', 'b', 'c', 'd', 'e'].map((degree) => ({ degree })) };
      expect(await verdict(await one.issue(credential(one, { credentialSubject }, [CONTEXT_V2])))).toBe('valid');
    }
  });

  it('goes inside a JWT presentation, and holds enveloped JWTs', async () => {
    const theirs = await signer.issue(credential(signer, { credentialSubject: { id: chain.student.did } }));
    expect(outcome(await chain.verify(await chain.present([theirs, chain.diploma])))).toBe('valid');
    const enveloped = {
      '@context': CONTEXT_V2,
      type: 'EnvelopedVerifiableCredential',
      id: `data:application/vc+jwt,${await chain.university.issue(signer.did)}`,
    };
    const unsigned = {
      '@context': [CONTEXT_V2],
      type: 'VerifiablePresentation',
      holder: signer.did,
      verifiableCredential: [enveloped],
    };
    expect(await verify(await signer.present(unsigned, 'n-1', AUDIENCE))).toMatchObject({
      verdict: 'valid',
      credentials: [{ format: 'jwt_vc' }],
    });
  });

  it.each<[string, (copy: any) => unknown, string]>([
    ['it has no proof', (copy) => delete copy.proof, 'invalid: signature SIGNATURE_MISSING'],
    ['a term is undefined', (copy) => (copy.credentialSubject.admin = true), 'invalid: signature CLAIM_UNSIGNED'],
    ['a type is undefined', (copy) => copy.type.push('Passport'), 'invalid: signature CLAIM_UNSIGNED'],
    [
      'a term is mapped to nothing',
      (copy) => (copy['@context'].push({ admin: null }), (copy.admin = true)),
      'invalid: signature CLAIM_UNSIGNED',
    ],
    [
      'an id would reach every object of the process',
      (copy) => (copy.credentialSubject.id = '__proto__'),
      'invalid: signature CLAIM_UNSIGNED',
    ],
    ['it has an index', (copy) => (copy.credentialSubject['@index'] = 'admin'), 'invalid: claims CLAIM_UNSIGNED'],
    [
      'its proof is cut off',
      ({ proof }) => (proof.proofValue = proof.proofValue.slice(0, 40)),
      'invalid: signature SIGNATURE_MALFORMED',
    ],
    [
      'its suite is unknown',
      ({ proof }) => (proof.cryptosuite = 'bbs-2023'),
      'undetermined: signature ALGORITHM_UNSUPPORTED?',
    ],
    ['one of two proofs is good', (copy) => (copy.proof = [{ type: 'BbsBlsSignature2020' }, copy.proof]), 'valid'],
    [
      'it is not JSON-LD',
      (copy) => copy['@context'].push(7),
      'invalid: format TOKEN_MALFORMED, signature TOKEN_MALFORMED?',
    ],
    [
      'it is too large',
      (copy) => (copy.knows = Array(LIMITS.linkedDataValues).fill(1)),
      'invalid: format LIMIT_EXCEEDED',
    ],
  ])('when %s', async (_what, edit, expected) => {
    expect(await verdict(changed(signed, edit))).toBe(expected);
  });

  it('takes only a proof by the issuer, for assertion', async () => {
    expect(await verdict(await stranger.issue(credential(signer)))).toBe(
      'invalid: signature SIGNATURE_INVALID, key KEY_FOREIGN',
    );
    const asPresentation = await signer.present(credential(signer), 'n-1', AUDIENCE);
    expect(await verdict(asPresentation)).toBe('invalid: key KEY_NOT_AUTHORISED');
  });

  it('checks the challenge of the proof that it verified', async () => {
    const presentation = await signer.present(
      { '@context': [CONTEXT_V2], type: 'VerifiablePresentation', holder: signer.did },
      'n-1',
      AUDIENCE,
    );
    for (const order of [1, -1]) {
      const both = changed(
        presentation,
        (copy) => (copy.proof = [copy.proof, { ...copy.proof, challenge: 'n-2' }].sort(() => order)),
      );
      expect((await verify(both, { nonce: 'n-2' })).verdict).toBe('invalid');
    }
  });

  describe('a holder spells it anew under the same proof', async () => {
    const expirationDate = '2021-01-01T00:00:00Z';
    const expired = await signer.issue(
      credential(signer, { expirationDate, credentialSubject: { id: signer.did, knows: { id: 'urn:uuid:1' } } }),
    );
    const hidden = {
      [`${CREDENTIALS}expirationDate`]: {
        '@value': expirationDate,
        '@type': 'http://www.w3.org/2001/XMLSchema#dateTime',
      },
    };

    it.each<[string, (copy: any) => unknown]>([
      ['under its full IRI', (copy) => Object.assign(copy, hidden)],
      ['in a nest', (copy) => (copy['@nest'] = hidden)],
      ['in an included node', (copy) => (copy['@included'] = [{ id: copy.id, ...hidden }])],
      ['where the subject mentions the credential', (copy) => Object.assign(copy.credentialSubject.knows, hidden)],
    ])('to hide its expiry %s', async (_where, hide) => {
      const report = await verify(changed(expired, (copy) => (delete copy.expirationDate, hide(copy))));
      expect([outcome(report), statusOf(report, 'signature')]).toEqual(['invalid: claims CLAIM_UNSIGNED', 'pass']);
    });

    it.each<[string, object, (copy: any) => unknown]>([
      ['a type', { Passport: `${EXAMPLE}Diploma` }, (copy) => (copy.type[1] = 'Passport')],
      [
        'a claim',
        { rank: { '@id': `${EXAMPLE}degree` } },
        (copy) => (copy.credentialSubject = { id: signer.did, rank: 'Master' }),
      ],
      [
        'a type by half a prefix',
        { '@version': 1.1, ex: { '@id': `${EXAMPLE}Dip`, '@prefix': true } },
        (copy) => (copy.type[1] = 'ex:loma'),
      ],
      ['a type by half a vocabulary', { '@vocab': `${EXAMPLE}Dip` }, (copy) => (copy.type[1] = 'loma')],
      [
        'a type by way of a second term',
        { 'x#Passport': `${EXAMPLE}Diploma`, Passport: 'x#Passport' },
        (copy) => (copy.type[1] = 'Passport'),
      ],
      [
        'a type by half a prefix inside the context',
        { '@version': 1.1, Dip: { '@id': `${EXAMPLE}Dip`, '@prefix': true }, loma: 'Dip:loma' },
        (copy) => (copy.type[1] = 'loma'),
      ],
      [
        'a type by half a prefix that is whole elsewhere',
        {
          '@version': 1.1,
          ex: { '@id': `${EXAMPLE}Dip`, '@prefix': true },
          unused: { '@id': `${EXAMPLE}unused`, '@context': { ex: EXAMPLE } },
        },
        (copy) => (copy.type[1] = 'ex:loma'),
      ],
    ])('to rename %s', async (_what, context, rename) => {
      const report = await verify(changed(signed, (copy) => (copy['@context'].push(context), rename(copy))));
      expect([outcome(report), statusOf(report, 'signature')]).toEqual([
        'undetermined: claims CONTEXT_UNSIGNED?',
        'pass',
      ]);
    });
  });

  it('does not let a holder hide how wide a status entry is', async () => {
    const url = 'https://issuer.test/wide';
    const type = 'BitstringStatusList';
    const encodedList = encodeBitstring(createBitstring([7]), type);
    const list = {
      type: ['VerifiableCredential', `${type}Credential`],
      credentialSubject: { type, encodedList, statusPurpose: 'revocation' },
    };
    server.routes.set('issuer.test/wide', { body: await signer.issue(credential(signer, list, [CONTEXT_V2])) });
    const entry = {
      type: `${type}Entry`,
      statusPurpose: 'revocation',
      statusListIndex: '3',
      statusListCredential: url,
    };
    const revoked = await signer.issue(
      credential(signer, { credentialStatus: { ...entry, statusSize: 2 } }, [CONTEXT_V2]),
    );
    const hiding = (context: object, hidden: object) =>
      verdict({ ...revoked, '@context': [...revoked['@context'], context], credentialStatus: { ...entry, ...hidden } });
    const statusSize = (BUNDLED_CONTEXTS.get(CONTEXT_V2) as any)['@context'][`${type}Entry`]['@context'].statusSize;
    expect([
      await verdict(revoked),
      await hiding({ nest: '@nest' }, { nest: { statusSize: 2 } }),
      await hiding({ 'x#statusSize': statusSize }, { 'x#statusSize': 2 }),
    ]).toEqual([
      'invalid: status CREDENTIAL_REVOKED',
      'undetermined: claims CONTEXT_UNSIGNED?',
      'invalid: claims CLAIM_UNSIGNED',
    ]);
  });

  it('does not call a credential forged for having its subject’s id', async () => {
    const credentialSubject = { id: 'urn:uuid:1', type: `${EXAMPLE}Participant` };
    expect(await verdict(await signer.issue(credential(signer, { credentialSubject })))).toBe(
      'undetermined: claims FORMAT_UNSUPPORTED?',
    );
  });

  it('does not let one document spoil a context for the next', async () => {
    const other = 'https://w3id.org/security/multikey/v1';
    await verify({ ...signed, '@context': [CONTEXT_V1, { '@import': other }] });
    expect(await verdict({ ...signed, '@context': signed['@context'].toSpliced(1, 0, other) })).toBe('valid');
  });

  it('says that a DID document is no credential', async () => {
    const report = await verify({ '@context': ['https://www.w3.org/ns/did/v1'], id: signer.did });
    expect(report).toMatchObject({ code: 'TOKEN_MALFORMED', summary: 'This is a DID document, and no credential.' });
  });

  describe('a context that is fetched', () => {
    const serving = (url: string, context: object) => {
      extraContexts.set(url, { '@context': context });
      server.routes.set(url.replace('https://', ''), { body: { '@context': context } });
      return url;
    };
    const judge = async (document: object, hosts: string[]) => {
      const verifier = createVerifier(chain.registry, { policy: BUILT_IN_POLICIES[1], outside: server.outside(hosts) });
      const report = await verifier.verify(JSON.stringify(document), { now: chain.registry.now });
      return [outcome(report), ...warningsOf(report)];
    };
    const UNSIGNED = ['undetermined: claims CONTEXT_UNSIGNED?'];
    const renaming = { Passport: `${EXAMPLE}Diploma` };
    const asPassport = (document: object, context: unknown) =>
      changed(document, (copy) => (copy['@context'].push(context), (copy.type[1] = 'Passport')));
    afterEach(() => server.reset());

    it('renames nothing unless its host is allowed by name', async () => {
      const url = serving('https://holder.test/v1', renaming);
      expect(await judge(asPassport(signed, url), ['*'])).toEqual(UNSIGNED);
      expect(await judge(asPassport(signed, url), ['holder.test'])).toEqual(['valid', 'CONTEXT_TRUSTED']);
      expect(await judge({ ...signed, '@context': [...signed['@context'], url] }, ['*'])).toEqual(['valid']);
    });

    it('imports no other, and nor does the document', async () => {
      const importing = { '@version': 1.1, '@import': serving('https://holder.test/v2', renaming) };
      expect(await judge(asPassport(signed, importing), ['*'])).toEqual([
        'undetermined: signature FORMAT_UNSUPPORTED?',
      ]);
      expect(await judge(asPassport(signed, serving('https://holder.test/v4', importing)), ['*'])).toEqual([
        'undetermined: signature CONTEXT_UNAVAILABLE?',
      ]);
    });

    it('may rename if the issuer serves it', async () => {
      const issuer = await didWebSigner('did:web:shared.test:shop');
      server.routes.set('shared.test/shop/did.json', { body: issuer.document });
      const theirs = await issuer.issue(credential(issuer));
      const from = (path: string) => judge(asPassport(theirs, serving(`https://shared.test/${path}`, renaming)), ['*']);
      expect([await from('shop/v1'), await from('shopper/v1')]).toEqual([['valid'], UNSIGNED]);
    });

    it('is not held against the document when it is broken', async () => {
      const url = serving('https://holder.test/v3', { Passport: 7 });
      expect(await judge(asPassport(signed, url), ['*'])).toEqual(['undetermined: signature CONTEXT_UNAVAILABLE?']);
    });
  });

  it('names a missing context, and fetches one only from an allowed host', async () => {
    const context = { '@context': { grade: `${EXAMPLE}grade` } };
    const using = (url: string) => (
      extraContexts.set(url, context),
      signer.issue(credential(signer, { grade: 'A' }, [CONTEXT_V1, url]))
    );
    const report = await verify(await using('https://other.test/v1'));
    expect([outcome(report), report.facts, report.neededHosts]).toEqual([
      'undetermined: signature CONTEXT_UNAVAILABLE?',
      { url: 'https://other.test/v1' },
      ['other.test'],
    ]);
    expect(server.resolved).toEqual([]);

    const allowed = await using('https://issuer.test/v1');
    server.routes.set('issuer.test/v1', { body: context });
    expect(await verdict(allowed)).toBe('valid');
    server.routes.set('issuer.test/v1', { body: '<html>' });
    expect(await verdict(allowed)).toBe('undetermined: signature CONTEXT_UNAVAILABLE?');
  });

  it('gives up on a graph that is built to be slow', async () => {
    const ids = Array.from({ length: 12 }, (_, index) => `_:b${index}`);
    const knows = ids.map((id) => ({ id, knows: ids.map((other) => ({ id: other })) }));
    expect(await verdict({ ...signed, knows })).toBe('invalid: format LIMIT_EXCEEDED, signature LIMIT_EXCEEDED?');
  });

  it.each([
    ['StatusList2021', CONTEXT_V1, 'https://w3id.org/vc/status-list/2021/v1'],
    ['BitstringStatusList', CONTEXT_V2, undefined],
    ['RevocationList2020', CONTEXT_V1, 'https://w3id.org/vc-revocation-list-2020/v1'],
  ])('reads a %s in JSON-LD', async (kind, ...contexts) => {
    const first = contexts.filter(Boolean);
    const url = `https://issuer.test/${kind}`;
    const isOld = kind === 'RevocationList2020';
    const encodedList = encodeBitstring(createBitstring([3]), kind === 'BitstringStatusList' ? kind : undefined);
    const credentialSubject = {
      id: `${url}#list`,
      type: kind,
      encodedList,
      ...(!isOld && { statusPurpose: 'revocation' }),
    };
    server.routes.set(`issuer.test/${kind}`, {
      body: await signer.issue(
        credential(signer, { id: url, type: ['VerifiableCredential', `${kind}Credential`], credentialSubject }, first),
      ),
    });
    const at = async (index: string) => {
      const entry = isOld
        ? { type: 'RevocationList2020Status', revocationListIndex: index, revocationListCredential: url }
        : { type: `${kind}Entry`, statusPurpose: 'revocation', statusListIndex: index, statusListCredential: url };
      return verdict(
        await signer.issue(credential(signer, { credentialStatus: { id: `${url}#${index}`, ...entry } }, first)),
      );
    };
    expect([await at('2'), await at('3')]).toEqual(['valid', 'invalid: status CREDENTIAL_REVOKED']);
    // Digital Bazaar's vc-revocation-list sets this very bit, 0x10 of the first byte, to revoke index 4.
    expect(await at('4')).toBe(isOld ? 'undetermined: status STATUS_UNSUPPORTED?' : 'valid');
  });

  it('bundles the common contexts', () => {
    const urls = [
      CONTEXT_V1,
      CONTEXT_V2,
      'https://www.w3.org/ns/did/v1',
      'https://w3id.org/security/suites/secp256k1-2019/v1',
      'https://purl.imsglobal.org/spec/ob/v3p0/context-3.0.3.json',
    ];
    expect(urls.filter((url) => !BUNDLED_CONTEXTS.has(url))).toEqual([]);
  });
});
