import { beforeEach, describe, expect, it } from 'vitest';
import { attributeUrl, schemaUrl } from '@ebsi/references';
import { jurisdictionsLieWithin } from '@trust/chain/rules';
import { createOnboarding } from '@trust/create/accreditation';
import { LIMITS } from '@trust/limits';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { EUROPE, JURISDICTION_PREFIX, TYPES } from '@trust/vocabulary';
import { randomId } from '../support/memory-registry';
import { generateKey, resigned, signerFor, tampered } from '../support/signers';
import { DIPLOMA, educationChain, outcome, Party, warningsOf, type EducationChain } from '../support/trust-chain';

let chain: EducationChain;
beforeEach(async () => void (chain = await educationChain()));

const verdict = async (token = chain.diploma) => outcome(await chain.verify(token));
const invalid = (code: string) => `invalid: accreditation ${code}`;
const PLAIN = { ...DIPLOMA, schemaId: SCHEMA_IDS.attestation };
const plainSchema = () => schemaUrl(chain.registry.home, SCHEMA_IDS.attestation);

function endAt({ vc }: any, payload: any, date: Date) {
  vc.expirationDate = date.toISOString();
  payload.exp = date.getTime() / 1000;
}

it('reports a sound chain link by link, with nothing to warn of', async () => {
  const { root, ministry, university, office } = chain;
  const report = await chain.verify(chain.diploma);
  expect(outcome(report)).toBe('valid');
  expect(report.warnings).toEqual([]);
  expect(report).toMatchObject({
    format: 'jwt_vc',
    issuer: university.did,
    policy: 'ebsi',
    evidence: [{ source: 'network' }],
  });
  expect(report.chain).toMatchObject([
    { did: university.did, issuerType: 'TI', accreditedBy: ministry.did, status: 'pass', checks: [] },
    { did: ministry.did, issuerType: 'TAO', accreditedBy: root.did, status: 'pass' },
    { did: root.did, issuerType: 'RootTAO', accreditedBy: office.did, status: 'pass' },
  ]);
});

describe.each(['university', 'ministry', 'root'] as const)('the accreditation of the %s', (level) => {
  const depth = ['university', 'ministry', 'root'].indexOf(level);
  let party: Party;
  beforeEach(async () => {
    party = chain[level];
    // Each fault must show through whatever the first answer left in the caches.
    expect(await verdict()).toBe('valid');
  });

  it('is revoked', async () => {
    party.accreditor.revoke(party);
    const report = await chain.verify(chain.diploma);
    expect(outcome(report)).toBe(invalid('ACCREDITATION_REVOKED'));
    expect(report.facts).toEqual({ did: party.did, attributeId: party.attributeId, by: party.accreditor.did });
    expect(report.chain.map(({ status }) => status)).toEqual([...Array(depth).fill('pass'), 'fail']);
  });

  it('stays revoked when its holder files the body again', async () => {
    const body = party.accreditation;
    party.accreditor.revoke(party);
    chain.registry.file(party.attributeId, body);
    expect(await verdict()).toBe(invalid('ACCREDITATION_REVOKED'));
  });

  it('is not revived under another live attribute', async () => {
    const { attributeId, accreditation } = party;
    const second = await party.accreditor.accredit(
      chain.registry.latest(attributeId).issuerType as 'TI',
      [DIPLOMA],
      party,
    );
    const secondBody = second.accreditation;
    party.accreditor.revoke(second);
    chain.registry.file(attributeId, secondBody);
    expect(await verdict()).toContain(invalid('ACCREDITATION_MISFILED'));
    chain.registry.file(attributeId, accreditation);
    expect(await verdict()).toBe('valid');
  });

  it('was never accepted', async () => {
    chain.registry.attributes.get(party.attributeId)!.length = 1;
    expect(await verdict()).toBe(invalid('ACCREDITATION_PENDING'));
  });

  it('is not in the registry', async () => {
    chain.registry.attributes.delete(party.attributeId);
    expect(await verdict()).toBe(invalid('ACCREDITATION_NOT_FOUND'));
  });

  it.each([
    ['itself', () => `attribute ${party.did}`],
    ["its accreditor's keys", () => `document ${party.accreditor.did}`],
  ])('is undetermined when the registry is silent about %s', async (_what, question) => {
    chain.registry.down = new RegExp(question());
    expect(await verdict()).toBe('undetermined: accreditation REGISTRY_UNAVAILABLE?');
    chain.registry.down = undefined;
    expect(await verdict()).toBe('valid');
  });

  it('is forged', async () => {
    await party.refile(() => undefined, signerFor(party.accreditor.did, generateKey()));
    expect(await verdict()).toBe(invalid('ACCREDITATION_INVALID'));
  });

  it('was changed after signing', async () => {
    chain.registry.file(party.attributeId, tampered(party.accreditation));
    expect(await verdict()).toBe(invalid('ACCREDITATION_INVALID'));
  });

  it('is no token', async () => {
    chain.registry.file(party.attributeId, '{"hello":1}');
    expect(await verdict()).toBe(invalid('ACCREDITATION_INVALID'));
  });

  it('does not fit its schema', async () => {
    await party.refile(({ vc }) => delete vc.issued);
    expect(await verdict()).toBe(invalid('ACCREDITATION_INVALID'));
  });

  it('holds to its last second, and no longer', async () => {
    await party.refile((payload) => endAt(payload, payload, party.days(1)));
    const end = party.days(1);
    chain.registry.now = end;
    expect(await verdict()).toBe('valid');
    chain.registry.now = new Date(end.getTime() + 1000);
    expect(await verdict()).toBe(invalid('ACCREDITATION_EXPIRED'));
    expect(outcome(await chain.verify(chain.diploma, { at: end }))).toBe('valid');
  });

  it('is not valid yet', async () => {
    await party.refile((payload) => {
      payload.nbf = party.days(1).getTime() / 1000;
      payload.vc.validFrom = payload.vc.issuanceDate = party.days(1).toISOString();
    });
    expect(await verdict()).toBe(invalid('ACCREDITATION_NOT_YET_VALID'));
  });

  it('was made out to someone else', async () => {
    await party.refile((payload) => {
      payload.sub = payload.vc.credentialSubject.id = new Party(chain.registry).did;
      payload.vc.credentialSchema.id = plainSchema();
      delete payload.vc.credentialStatus;
    });
    expect(await verdict()).toContain(invalid('ACCREDITATION_MISFILED'));
  });

  it('is filed under another role', async () => {
    chain.registry.latest(party.attributeId).issuerType = level === 'ministry' ? 'TI' : 'TAO';
    expect(await verdict()).toContain(invalid('ACCREDITATION_MISFILED'));
  });

  it('proves nothing by the tao and rootTao that the registry shows', async () => {
    Object.assign(chain.registry.latest(party.attributeId), { tao: party.did, rootTao: party.did });
    expect(await verdict()).toBe('valid');
  });

  it("is revoked in its accreditor's status list", async () => {
    const list = await party.accreditor.publishList([7]);
    await party.refile(({ vc }) => {
      vc.credentialSchema.id = plainSchema();
      vc.credentialStatus = [vc.credentialStatus, list.entry(8)];
    });
    expect(await verdict()).toBe('valid');
    await party.accreditor.publishList([7, 8]);
    expect(await verdict()).toBe(invalid('ACCREDITATION_REVOKED'));
  });

  it('is of the official CLI’s kind: no status entry, and revoked all the same', async () => {
    await party.refile(({ vc }) => {
      vc.credentialSchema.id = plainSchema();
      delete vc.credentialStatus;
    });
    const body = party.accreditation;
    expect([await verdict(), await verdict(body)]).toEqual(['valid', 'valid']);
    party.accreditor.revoke(party);
    expect(await verdict()).toBe(invalid('ACCREDITATION_REVOKED'));
    expect(await verdict(body)).toBe('invalid: status ACCREDITATION_REVOKED');
  });

  it('names no reserved attribute, which only warns', async () => {
    await party.refile(({ vc }) => {
      vc.credentialSchema.id = plainSchema();
      delete vc.credentialSubject.reservedAttributeId;
    });
    const report = await chain.verify(chain.diploma);
    expect([outcome(report), warningsOf(report)]).toEqual(['valid', ['NO_RESERVED_ATTRIBUTE']]);
  });

  it("was signed with a key that its accreditor has since retired, or hadn't then", async () => {
    party.accreditor.key.notAfter = party.days(-50);
    const report = await chain.verify(chain.diploma);
    expect([outcome(report), warningsOf(report)]).toEqual(['valid', ['KEY_RETIRED']]);
    party.accreditor.key.notAfter = party.days(-150);
    expect(await verdict()).toContain(invalid('ACCREDITATION_INVALID'));
  });

  it('stood at a past moment that the mirror saw', async () => {
    chain.registry.latest(party.attributeId).revokedSince = true;
    const report = await chain.verify(chain.diploma, { at: party.days(-1) });
    expect([outcome(report), warningsOf(report)]).toEqual(['valid', ['REVOKED_SINCE']]);
  });
});

describe.each(['diploma', 'university', 'ministry'] as const)('what the %s cites', (level) => {
  async function citing(change: (url: string) => unknown) {
    const edit = ({ vc }: any) => {
      const cited = change(vc.termsOfUse.id);
      if (level !== 'diploma') vc.credentialSchema.id = plainSchema();
      vc.termsOfUse = [cited].flat().map((id) => ({ id, type: 'IssuanceCertificate' }));
      if (cited === undefined) delete vc.termsOfUse;
    };
    if (level === 'diploma') return verdict(await resigned(chain.university.signer, chain.diploma, edit));
    await chain[level].refile(edit);
    return verdict();
  }
  const issuer = () => (level === 'diploma' ? chain.university : chain[level].accreditor);
  const missing = (url: string) => url.replace(/\w{64}$/, randomId());

  it.each<[string, (url: string) => unknown, string]>([
    ['API v4', (url) => url.replace('/v5/', '/v4/'), 'valid'],
    ['0x and upper case', (url) => url.replace(/\w{64}$/, (id) => `0x${id.toUpperCase()}`), 'valid'],
    ['a later revision', (url) => url.replace(/\w{64}$/, (id) => chain.registry.latest(id).hash), 'valid'],
    ['an ebsi: URI', (url) => url.replace(/^.*\/v5/, 'ebsi:trusted-issuers-registry:'), 'valid'],
    ['one sound path among several', (url) => [missing(url), 'https://evil.test/x', url], 'valid'],
    ['nothing', () => undefined, invalid('ACCREDITATION_MISSING')],
    ['a DID', () => issuer().did, invalid('ACCREDITATION_NOT_FOUND')],
    ["another's accreditation", () => chain.office.accreditationUrl, invalid('ACCREDITATION_MISFILED')],
    [
      'a host of its own',
      (url) => url.replace('registry.test', 'registry.test.evil.test'),
      invalid('FOREIGN_REGISTRY'),
    ],
    [
      'the pilot network',
      (url) => url.replace('registry.test', 'api-pilot.ebsi.eu'),
      'undetermined: accreditation OTHER_NETWORK?',
    ],
    [
      'an ebsi: URI of the pilot network',
      (url) => url.replace(/^.*\/v5/, 'ebsi:pilot:trusted-issuers-registry:'),
      'undetermined: accreditation OTHER_NETWORK?',
    ],
    [
      'a broken path and one that may be sound',
      (url) => [missing(url), url.replace('registry.test', 'api.ebsi.eu')],
      'undetermined: accreditation OTHER_NETWORK?',
    ],
  ])('is %s', async (_what, change, expected) => {
    expect(await citing(change)).toBe(expected);
  });
});

describe('scope', () => {
  const issueAs = (party: Party, types: string[], schemaId: string = SCHEMA_IDS.attestation) =>
    party.issue(chain.student.did, { types, schemaUrl: schemaUrl(chain.registry.home, schemaId) });
  const exceeded = invalid('ACCREDITATION_EXCEEDED');

  it('holds a TI to its types and its schema', async () => {
    const { university } = chain;
    expect(await verdict(await issueAs(university, ['Passport']))).toBe(exceeded);
    expect(await verdict(await issueAs(university, ['Diploma', 'Passport'], SCHEMA_IDS.diploma))).toBe(exceeded);
    const report = await chain.verify(await issueAs(university, ['Diploma']));
    expect(report.code).toBe('ACCREDITATION_EXCEEDED');
  });

  it('does not pool types across entries', async () => {
    const both = await chain.root.accredit('TI', [PLAIN, { ...PLAIN, types: ['Passport'] }]);
    expect(await verdict(await issueAs(both, ['Passport']))).toBe('valid');
    expect(await verdict(await issueAs(both, ['Diploma', 'Passport']))).toBe(exceeded);
  });

  it("gives no subject another's grants", async () => {
    await chain.university.refile(({ vc }) => {
      vc.credentialSchema.id = plainSchema();
      vc.credentialSubject = [
        { ...vc.credentialSubject, accreditedFor: [] },
        { ...vc.credentialSubject, id: chain.root.did },
      ];
    });
    expect(await verdict()).toBe(exceeded);
  });

  it.each([
    'https://x.test/trusted-schemas-registry/schemas/',
    'https://x.test/?/trusted-schemas-registry/v3/schemas/',
  ])('does not take %s… for the granted schema', async (prefix) => {
    const token = await chain.university.issue(chain.student.did, { schemaUrl: prefix + SCHEMA_IDS.diploma });
    expect(await verdict(token)).toContain('accreditation ACCREDITATION_EXCEEDED');
  });

  it('takes a schema by its id, however it is spelt', async () => {
    const url = `https://registry.test/trusted-schemas-registry/v2/schemas/${SCHEMA_IDS.diploma}`;
    expect(await verdict(await chain.university.issue(chain.student.did, { schemaUrl: url }))).toBe('valid');
  });

  it.each([
    ['a further type', { ...DIPLOMA, types: ['Diploma', 'Passport'] }],
    ['another schema', PLAIN],
  ])('fails everything below a TAO that grants %s', async (_what, grant) => {
    const { ministry, student } = chain;
    const issuer = await ministry.accredit('TI', [DIPLOMA, grant]);
    expect(await verdict(await issuer.issue(student.did))).toBe(exceeded);
    const below = await (await ministry.accredit('TAO', [DIPLOMA, grant])).accredit('TI');
    const report = await chain.verify(await below.issue(student.did));
    expect([outcome(report), report.chain.map(({ status }) => status)]).toEqual([
      exceeded,
      ['pass', 'fail', 'pass', 'pass'],
    ]);
  });

  it('does not let a TI accredit', async () => {
    const college = await chain.university.accredit('TI');
    const report = await chain.verify(await college.issue(chain.student.did));
    expect([outcome(report), report.chain[0]!.checks]).toMatchObject([exceeded, [{ cause: 'issued-by-ti' }]]);
  });

  it('lets a root issue anything, but another root', async () => {
    expect(await verdict(await issueAs(chain.root, ['Passport']))).toBe('valid');
    expect(await verdict(await issueAs(chain.root, [TYPES.trustChain]))).toBe(exceeded);
    expect(await verdict(chain.root.accreditation)).toBe('valid');
  });

  it('does not let a root delegate the making of roots', async () => {
    const helper = await chain.root.accredit('TI', [{ ...PLAIN, types: [TYPES.trustChain] }]);
    expect(await verdict(await issueAs(helper, [TYPES.trustChain]))).toBe(exceeded);
  });

  it.each(['office', 'root', 'ministry', 'university'] as const)('lets the %s onboard', async (level) => {
    const { signer, attributeId } = chain[level];
    const [references, issuedAt, expiresAt] = [chain.registry.references, chain.root.days(0), chain.root.days(1)];
    const draft = { references, subject: chain.root.did, issuerAttributeId: attributeId, issuedAt, expiresAt };
    expect(await verdict(await createOnboarding(signer, draft))).toBe('valid');
  });

  it('lets no type ride along on an onboarding or an accreditation', async () => {
    expect(await verdict(await issueAs(chain.university, [TYPES.onboarding, 'Passport']))).toBe(exceeded);
    expect(await verdict(await issueAs(chain.ministry, [TYPES.toAttest, 'Passport']))).toBe(exceeded);
  });

  it('asks for a schema even under a root', async () => {
    const bare = await resigned(
      chain.root.signer,
      await issueAs(chain.root, ['Passport']),
      ({ vc }) => delete vc.credentialSchema,
    );
    expect(await verdict(bare)).toBe(invalid('CLAIM_MISSING'));
  });

  it('only warns of a TAO that attests, an early credential and a wider jurisdiction', async () => {
    const { root, ministry, university, student } = chain;
    const warned = async (token: string) => {
      const report = await chain.verify(token);
      return [outcome(report), ...warningsOf(report)];
    };
    expect(await warned(await ministry.issue(student.did))).toEqual(['valid', 'TAO_ATTESTS_DIRECTLY']);
    expect(await warned(await university.issue(student.did, { issuedAt: root.days(-150) }))).toEqual([
      'valid',
      'PREDATES_ACCREDITATION',
    ]);
    const finnish = await root.accredit('TAO', [{ ...DIPLOMA, jurisdictions: [`${JURISDICTION_PREFIX}FIN`] }]);
    expect(await warned(await (await finnish.accredit('TI')).issue(student.did))).toEqual([
      'valid',
      'JURISDICTION_WIDENS',
    ]);
  });

  it('nests jurisdictions', () => {
    const [finland, region, spain] = ['FIN', 'FIN_MKU_UUS', 'ESP'].map((code) => [JURISDICTION_PREFIX + code]);
    const pairs = [
      [finland, [EUROPE]],
      [region, finland],
      [finland, region],
      [spain, finland],
      [[EUROPE], finland],
    ];
    expect(pairs.map(([inner, outer]) => jurisdictionsLieWithin(inner!, outer!))).toEqual([
      true,
      true,
      false,
      false,
      false,
    ]);
  });
});

describe('the top of the chain', () => {
  it('refuses a root that renews itself, unless it is pinned', async () => {
    const { root, registry } = chain;
    await root.refile((payload, header) => {
      payload.iss = payload.vc.issuer = root.did;
      header.kid = root.signer.kid;
    }, root.signer);
    expect(await verdict()).toBe(invalid('ROOT_UNTRUSTED'));
    registry.network.pinnedRoots.push(root.did);
    registry.now = root.days(1);
    expect(await verdict()).toBe('valid');
  });

  it('counts no other root where one is pinned', async () => {
    chain.registry.network.pinnedRoots.push(chain.ministry.did);
    expect(await verdict()).toBe(invalid('ROOT_UNTRUSTED'));
  });

  it('knows the Support Office by its admin policy', async () => {
    const { registry } = chain;
    registry.down = /^policies/;
    expect(await verdict()).toBe('undetermined: accreditation REGISTRY_UNAVAILABLE?');
    registry.down = undefined;
    for (const address of registry.admins.keys()) registry.admins.set(address, ['TSR:insertSchema']);
    expect(await verdict()).toBe(invalid('ROOT_UNTRUSTED'));
  });

  it("accepts the Support Office's self-attestation only as filed", async () => {
    const { office } = chain;
    expect(await verdict(office.accreditation)).toBe('valid');
    const unfiled = await resigned(office.signer, office.accreditation, (payload) => (payload.note = 1));
    expect(await verdict(unfiled)).toBe(invalid('ACCREDITATION_MISSING'));
    chain.registry.admins.clear();
    expect(await verdict(office.accreditation)).toBe(invalid('ROOT_UNTRUSTED'));
  });
});

describe('shape', () => {
  it('refuses a cycle, by whichever revision it is cited', async () => {
    const { ministry, registry } = chain;
    const other = await ministry.accredit('TAO');
    await ministry.refile((payload, header) => {
      payload.iss = payload.vc.issuer = other.did;
      header.kid = other.signer.kid;
      payload.vc.termsOfUse.id = attributeUrl(registry.home, other.did, registry.latest(other.attributeId).hash);
    }, other.signer);
    expect(await verdict()).toBe(invalid('CHAIN_CYCLE'));
  });

  it('meets a DID twice without complaint', async () => {
    const { ministry, student } = chain;
    await ministry.accredit('TI', [DIPLOMA], ministry);
    const report = await chain.verify(await ministry.issue(student.did));
    expect([outcome(report), report.chain.map(({ did }) => did)]).toEqual([
      'valid',
      [ministry.did, ministry.did, chain.root.did],
    ]);
  });

  it('follows a chain up to its limit, and no further', async () => {
    let tao = chain.root;
    for (let links = 2; links < LIMITS.chainLinks; links++) tao = await tao.accredit('TAO');
    expect(await verdict(await (await tao.accredit('TI')).issue(chain.student.did))).toBe('valid');
    const beyond = await (await tao.accredit('TAO')).accredit('TI');
    expect(await verdict(await beyond.issue(chain.student.did))).toBe(invalid('CHAIN_TOO_LONG'));
  });

  it('gives up on paths that multiply', async () => {
    let tao = chain.ministry;
    for (let level = 0; level < 12; level++) {
      tao = await tao.accredit('TAO');
      await tao.refile(({ vc }) => (vc.termsOfUse = Array(LIMITS.referencesPerCredential).fill(vc.termsOfUse)));
    }
    chain.office.revoke(chain.root);
    expect(await verdict(await tao.issue(chain.student.did))).toMatch(/^invalid/);
  });

  it('lets a definite failure outrank missing evidence', async () => {
    chain.registry.down = /^schema/;
    chain.root.revoke(chain.ministry);
    expect(await verdict()).toMatch(/^invalid: schema REGISTRY_UNAVAILABLE\?.*ACCREDITATION_REVOKED/);
  });

  it('tells how an attribute stands', async () => {
    const { university, verifier, registry } = chain;
    const judged = () => verifier.chainOf(university.did, university.attributeId, { now: registry.now });
    expect(await judged()).toMatchObject({ verdict: 'valid', checks: [], chain: { length: 3 } });
    chain.root.revoke(chain.ministry);
    expect(outcome(await judged())).toBe(invalid('ACCREDITATION_REVOKED'));
  });
});
