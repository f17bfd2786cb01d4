import fc from 'fast-check';
import { expect, it } from 'vitest';
import { replyFor } from '@shared/reply';
import { Findings, says, withoutRepeats } from '@trust/checks/findings';
import { breachesIn } from '../support/facts';
import { partsOf, resigned } from '../support/signers';
import { AUDIENCE, educationChain } from '../support/trust-chain';

it('makes a sentence and its facts from one template', () => {
  const key = says`The key "${{ keyId: 'k\u202e1' }}"`;
  expect(says`${key} ended at ${{ until: 0 }}: ${{ found: '5' }}, not ${{ expected: 5 }}.`).toEqual({
    message: 'The key "k<U+202E>1" ended at 1970-01-01T00:00:00Z: "5", not 5.',
    facts: { keyId: 'k<U+202E>1', until: '1970-01-01T00:00:00Z', found: '5', expected: 5 },
  });
  const { facts } = says`${{ types: Array(500).fill('T'.repeat(500)) }}`;
  expect(facts).toEqual({ types: Array(10).fill(`${'T'.repeat(200)}…`) });
});

it('says a repeated finding once, and keeps those that are about different things', () => {
  const findings = new Findings();
  for (const schemaId of ['a', 'b', 'a']) findings.fail('schema', 'SCHEMA_NOT_FOUND', says`No ${{ schemaId }}.`);
  expect(withoutRepeats(findings.checks).map(({ facts }) => facts)).toEqual([{ schemaId: 'a' }, { schemaId: 'b' }]);
});

it('names the revoked link and who revoked it, through the presentation around it', async () => {
  const { root, ministry, diploma, present, verify } = await educationChain();
  const token = await present([diploma, diploma]);
  root.revoke(ministry);
  const facts = { did: ministry.did, attributeId: ministry.attributeId, by: root.did };
  expect((await verify(token)).checks.filter(({ code }) => code).map((check) => check.facts)).toEqual(
    [1, 2].map((position) => ({ position, count: 2, inner: { code: 'ACCREDITATION_REVOKED', facts } })),
  );
});

it("keeps the data of an accreditation's own fault apart from the accreditation's", async () => {
  const { ministry, university, diploma, verify } = await educationChain();
  await university.refile((_payload, header) => (header.kid = `${ministry.did}#lost`));
  expect((await verify(diploma)).checks.find(({ code }) => code)?.facts).toEqual({
    did: university.did,
    attributeId: university.attributeId,
    inner: { code: 'KEY_NOT_FOUND', field: 'header.kid', facts: { keyId: 'lost' } },
  });
});

const pathsIn = (value: any, path: string[] = []): string[][] =>
  typeof value === 'object' && value !== null
    ? Object.keys(value).flatMap((name) => [[...path, name], ...pathsIn(value[name], [...path, name])])
    : [];

it('gives as facts what each message names and no more, wherever a chain is changed', async () => {
  const { registry, ministry, university, student, present, verify } = await educationChain();
  const list = await university.publishList();
  const subject = { id: student.did, degree: 'Secret degree' };
  const diploma = await university.issue(student.did, { subject, status: list.entry(3) });
  const presentation = await present([diploma]);
  const accreditation = university.accreditation;
  const values = fc.constantFrom<unknown>(
    ...[undefined, 7, 4e9, ['Other'], { a: 1 }, '2001-02-03T04:05:06Z', '2999-02-03', 'odd\u202e\n'.repeat(400)],
    ...[ministry.did, `${ministry.did}#key`, 'did:example:1', 'did:web:a.test', 'https://elsewhere.test/1'],
  );
  const originals = [
    { token: presentation, signer: student, use: (token: string) => token },
    { token: diploma, signer: university.signer, use: (token: string) => present([token]) },
    { token: list.token, signer: university.signer, use: (token: string) => (list.serve(token), presentation) },
    {
      token: accreditation,
      signer: ministry.signer,
      use: (token: string) => (registry.file(university.attributeId, token), presentation),
    },
  ];
  const places = originals.flatMap((original) =>
    pathsIn(partsOf(original.token)).flatMap((path) => (path.length > 1 ? { ...original, path } : [])),
  );
  const met = new Set<string>();
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...places), values, async ({ token, signer, use, path }, value) => {
      const changed = await resigned(signer, token, (payload, header) => {
        path.slice(0, -1).reduce((at: any, name) => at[name], { payload, header })[path.at(-1)!] = value;
      });
      const report = await verify(await use(changed), { audience: AUDIENCE, nonce: 'n-1' });
      await use(token);
      expect(breachesIn(report)).toEqual([]);
      expect(JSON.stringify(report)).not.toContain(subject.degree);
      expect(replyFor(report)).not.toMatch(/did:|elsewhere/);
      for (const { code, facts } of [report, ...report.credentials].flatMap(({ checks }) => checks))
        if (code && facts) met.add(code);
    }),
    { numRuns: Math.max(400, fc.readConfigureGlobal().numRuns ?? 0) },
  );
  expect(met.size).toBeGreaterThan(8);
});
