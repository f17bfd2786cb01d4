import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { readChainFile } from '@app/governance/plan/chain-file';
import { reviewLines } from '@cli/review-lines';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError, type ErrorCode } from '@shared/errors/index';
import { createEbsiDid } from '@trust/did/ebsi';
import { refusal } from '../../../support/refusal';
import { day, openApp, type TestApp } from './fixture';

let app: TestApp;
beforeAll(async () => void (app = await openApp()));

const csv = (...rows: string[]) => app.file(['did,role,type,expires,state', ...rows].join('\n'));
const plan = (file: FileHandle, as = 'ministry') => app.ask('chain.plan', { as, file });
async function apply(file: FileHandle, as = 'ministry') {
  const planned = await app.ask('chain.apply', { as, file });
  await app.run(planned.review);
  return planned;
}

it('counts a pending invitation as done, and a withdrawn one not', async () => {
  const [one, two] = [createEbsiDid(), createEbsiDid()];
  const file = csv(`${one},ti,Diploma`, `${two},tao,Diploma`, 'university,ti,Diploma');
  expect(await plan(file)).toMatchObject({
    satisfied: 1,
    actions: [
      { action: 'accredit', did: one, line: 2 },
      { did: two, role: 'tao' },
    ],
  });

  const { invitations } = await apply(file);
  expect(await app.ask('chain.apply', { as: 'ministry', file })).toEqual({
    plan: { actions: [], satisfied: 1, pending: 2, problems: [], notes: [] },
    invitations,
  });

  await app.run(app.ask('chain.withdraw', { id: invitations[0]! }));
  expect((await plan(file)).actions).toMatchObject([{ action: 'accredit', did: one }]);
});

it('revokes only what the file says to, renews for a later day, and reinstates', async () => {
  await app.accredit('ministry', 'stays');
  await app.accredit('ministry', 'goes');
  await app.accredit('ministry', 'ends soon', { expires: day(5) });
  const file = csv('goes,ti,Diploma,,revoked', `ends soon,ti,Diploma,${day(90)}`);

  const first = await apply(file);
  expect(first.plan.actions.map(({ action, name }) => `${action} ${name}`)).toEqual(['revoke goes', 'renew ends soon']);
  expect(first.review?.confirmText).toBe('ministry');
  expect(await plan(file)).toMatchObject({ actions: [], satisfied: 1, pending: 1 });
  await app.accept({ invitation: first.invitations[0]! });
  expect(await plan(file)).toMatchObject({ actions: [], satisfied: 2 });
  expect((await app.held('stays'))[0]?.state).toBe('active');

  const shorter = await plan(csv(`ends soon,ti,Diploma,${day(20)}`));
  expect(shorter).toMatchObject({
    actions: [],
    problems: [{ message: expect.stringContaining(`lasts until ${day(90)}`) }],
  });
  const back = await app.ask('chain.apply', { as: 'ministry', file: csv('goes,ti,Diploma,,reinstate') });
  expect(back.plan.actions).toMatchObject([{ action: 'reinstate' }]);
  expect(back.review?.warnings).toEqual([expect.stringContaining('ministry revoked goes')]);
  const brief = await app.ask('chain.reinstate', { as: 'ministry', did: 'goes', expires: day(9) });
  expect(brief.review?.warnings).toContainEqual(expect.stringContaining('gets a new attribute'));
});

it('does not revoke more types than a row names', async () => {
  await app.accredit('root', 'versatile', { types: ['Diploma', 'Transcript'] });
  const { problems } = await plan(csv('versatile,ti,Diploma,,revoked'), 'root');
  expect(problems).toEqual([{ line: 2, message: expect.stringContaining('also covers Transcript') }]);
});

describe('a revoking row', () => {
  const rows = (...lines: string[]) => app.file(['did,role,type,jurisdiction,by,state', ...lines].join('\n'));

  it('keeps to its jurisdiction', async () => {
    const finnish = await app.accredit('ministry', 'nordic', { jurisdictions: ['FIN'] });
    await app.accredit('ministry', 'nordic', { jurisdictions: ['EST'] });
    for (const others of [[], ['nordic,ti,Diploma,EST,,']]) {
      expect(await plan(rows('nordic,ti,Diploma,FIN,,revoked', ...others))).toMatchObject({
        actions: [{ action: 'revoke', attributeId: finnish }],
        problems: [],
      });
    }
    expect((await plan(rows('university,ti,Diploma,FIN,,revoked'))).problems[0]?.message).toContain(
      'also covers Diploma in Europe',
    );
  });

  it('keeps to its accreditor, and does not take what another row keeps', async () => {
    const attributeId = await app.accredit('ministry', 'doubly');
    await app.accredit('root', 'doubly');
    expect(await plan(rows('doubly,ti,Diploma,,ministry,revoked', 'doubly,ti,Diploma,,,'), 'root')).toMatchObject({
      actions: [{ action: 'revoke', attributeId }],
      problems: [],
    });
    expect((await plan(rows('doubly,ti,Diploma,,,revoked', 'doubly,ti,Diploma,,ministry,'), 'root')).problems).toEqual([
      { line: 3, message: expect.stringContaining('Line 2 revokes') },
    ]);
  });

  it('may name the types of one accreditation one by one', async () => {
    await app.accredit('root', 'listed twice', { types: ['Diploma', 'Transcript'] });
    const file = rows('listed twice,ti,Diploma,,,revoked', 'listed twice,ti,Transcript,,,revoked');
    expect(await plan(file, 'root')).toMatchObject({ actions: [{ action: 'revoke' }], problems: [] });
  });

  it.each([
    [
      'a misspelt type',
      'university,ti,Diplomas,,,revoked',
      /no such accreditation.*It is a Trusted Issuer for Diploma/,
    ],
    ['another role', 'university,tao,,,,revoked', /no such accreditation/],
    ['a DID that holds nothing', `${createEbsiDid()},,,,,revoked`, /Check the DID/],
    ['what only another may revoke', 'root,,,,,revoked', /ministry cannot revoke/],
  ])('is a bad row if it names %s', async (_, row, words) => {
    expect(await plan(rows(row))).toMatchObject({
      actions: [],
      problems: [{ line: 2, message: expect.stringMatching(words) }],
    });
  });

  it('is not dodged by a holder who files another body', async () => {
    const attributeId = await app.accredit('ministry', 'evasive');
    const [did, tao, rootTao] = ['evasive', 'ministry', 'root'].map(app.didOf) as [string, string, string];
    await app.sandbox.plant({ revisions: [{ did, attributeId, issuerType: 'TI', tao, rootTao, body: 'nothing' }] });
    expect((await plan(rows('evasive,ti,Diploma,,,revoked'))).problems[0]?.message).toContain('cannot be told');
    expect((await plan(rows('evasive,,,,,revoked'))).actions).toMatchObject([{ action: 'revoke', attributeId }]);
  });
});

it.each([
  ['a file', (did: string) => app.ask('chain.apply', { as: 'ministry', file: csv(`${did},ti,Diploma`) })],
  [
    'an accreditation',
    (did: string) => app.ask('chain.accredit', { as: 'ministry', invitee: did, role: 'ti', types: ['Diploma'] }),
  ],
])('writes %s once although two reviews of it are open', async (_name, propose) => {
  const did = createEbsiDid();
  const [first, second] = [await propose(did), await propose(did)];
  await app.run(first.review);
  await expect(app.run(second.review)).rejects.toMatchObject(refusal('REVIEW_EXPIRED', 'was approved'));
  expect(await app.held(did)).toHaveLength(1);
});

it('counts in the terminal every row that the review does not list', async () => {
  const file = csv(...Array.from({ length: 70 }, () => `${createEbsiDid()},ti,Diploma`));
  const lines = reviewLines((await app.ask('chain.apply', { as: 'ministry', file })).review!);
  expect(lines.filter((line) => line.includes('→ Trusted Issuer'))).toHaveLength(50);
  expect(lines).toContainEqual(expect.stringContaining('And 20 more'));
});

it('names every bad row, and proposes nothing', async () => {
  const [good, torn] = [createEbsiDid(), createEbsiDid()];
  const file = csv(
    `${good},ti,Diploma`,
    `${good.slice(0, -4)},ti,Diploma`,
    `${createEbsiDid()},teacher,Diploma`,
    `${createEbsiDid()},ti,Passport`,
    `${createEbsiDid()},ti,Diploma,03/04/2027`,
    `${createEbsiDid()},ti,Diploma,2020-01-01`,
    'student,ti,Diploma',
    'nobody,ti,Diploma',
    `${torn},ti,Diploma`,
    `${torn},revoked,`,
    '../card.json,ti,Diploma',
    `${good},ti,Diploma,${day(9)}`,
  );
  const { plan: planned, review } = await app.ask('chain.apply', { as: 'ministry', file });
  expect(review).toBeUndefined();
  expect(planned.problems.map(({ line, message }) => `${line} ${message}`)).toEqual(
    [
      /^3 .*malformed/,
      /^4 .*not a role/,
      /^5 .*and not Passport/,
      /^6 .*day first or month first/,
      /^7 .*in the past/,
      /^8 .*not the did:ebsi/,
      /^9 .*no identity/,
      /^10 Line 11 revokes/,
      /^12 .*folder of the chain file/,
      /^13 Line 2 asks for the same with another expiry/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

it('takes a name and a type as they were typed, and gives them in a form that can be typed again', async () => {
  const row = `${createEbsiDid()},ＴＩ,Ｄｉｐｌｏｍａ,"\u001b[32mE\u0301cole\n  Nor\u202Emale\0"`;
  expect((await plan(app.file(`did,role,type,name\n${row}`), 'root')).actions).toMatchObject([
    { role: 'ti', types: ['Diploma'], name: 'École Normale' },
  ]);
  expect((await plan(csv(`${createEbsiDid()},ti,Diploma.`), 'root')).problems[0]?.message).toContain('is not a type');
});

it('blames no row for a registry that does not answer', async () => {
  const did = createEbsiDid();
  await app.sandbox.faults({ requests: [{ answer: 500, match: did }] });
  await expect(plan(csv(`${did},ti,Diploma`))).rejects.toMatchObject({ kind: 'unavailable' });
  await app.sandbox.faults();
});

it.each(['yaml', 'csv'] as const)("exports today's chain as %s that leaves nothing to do", async (format) => {
  for (const as of ['support-office', 'root', 'ministry']) {
    const { file, rows } = await app.ask('chain.export', { as, format });
    expect(app.textOf(file)).toContain(app.didOf('university'));
    expect(app.textOf(file)).not.toContain(app.didOf('goes'));
    const planned = await plan(file, as);
    expect(planned).toMatchObject({ actions: [], problems: [] });
    if (as === 'ministry') expect(planned.satisfied + planned.pending).toBe(rows);
    else expect(planned.notes).toEqual([expect.stringContaining('"by"')]);
  }
});

describe('reading', () => {
  const did = createEbsiDid();
  const clean = `did,role,type,name,jurisdiction,expires\n${did},ti,Diploma,École Normale,FRA,2030-03-31\n`;
  const rowsOf = (content: string | Uint8Array, name = 'chain.csv') => {
    const { rows, problems } = readChainFile(Buffer.from(content), name);
    return { problems, rows: rows.map(({ line: _, ...row }) => row) };
  };

  it.each<[string, string | Uint8Array, string?]>([
    ['semicolons, CRLF and a BOM', `\uFEFF${clean.replaceAll(',', ';').replaceAll('\n', '\r\n')}`],
    ['UTF-16 with tabs', Buffer.from(`\uFEFF${clean.replaceAll(',', '\t')}`, 'utf16le')],
    ['Windows-1252', Buffer.from(clean, 'latin1')],
    ['a title, empty rows and a sep line', `sep=,\nIssuers 2030,,\n,,,\n${clean},,,,,\n\n`],
    [
      'other headings and spellings',
      `Expiry Date, Type ,ROLE,Organisation,Jurisdiction,DID\n31.03.2030,Diploma,Trusted Issuer,"École Normale",FRA, ${did}`,
    ],
    [
      'YAML',
      `version: 1\naccreditations:\n  - { did: "${did}", role: ti, type: [Diploma], name: École Normale, jurisdiction: FRA, expires: 2030-03-31 }`,
      'chain.yaml',
    ],
  ])('gives the same for %s', (_, content, name) => {
    expect(rowsOf(content, name)).toEqual(rowsOf(clean));
    expect(rowsOf(clean).rows).toMatchObject([{ party: did, name: 'École Normale', expires: '2030-03-31' }]);
  });

  it.each<[string, ErrorCode, string]>([
    ['version: 2\naccreditations: []', 'CHAIN_FILE_INVALID', 'version 2'],
    ['accreditations:\n  - did: [', 'CHAIN_FILE_INVALID', 'Line 2'],
    ['issuers: []', 'CHAIN_FILE_INVALID', 'no list'],
  ])('refuses the YAML %j', async (text, code, words) => {
    await expect(plan(app.file(text, 'chain.yaml'))).rejects.toMatchObject(refusal(code, words));
  });

  it('reads a Status column as the state', () => {
    const { rows, problems } = rowsOf(`DID,Role,Type,Status,End date\n${did},ti,Diploma,Revoked,2030-01-31`);
    expect({ rows, problems }).toMatchObject({ rows: [{ revoked: true, expires: '2030-01-31' }], problems: [] });
  });

  it.each([
    ['Status', 'suspended', 'is not a state'],
    ['Revoked?', 'x', 'column "Revoked?"'],
    ['Decision', 'Rejected 3/2027', 'not the reference'],
    ['Identifier', '0246312-1', 'not an identifier'],
    ['Register number', '1.23457E+11', 'rounded'],
    ['Active', 'no', 'column "Active"'],
    ['Tila', 'peruutettu', 'column "Tila"'],
    ['Notes', 'licence withdrawn in May', 'column "Notes"'],
    ['Valid from', 'next term', 'column "Valid from"'],
    ['Loppuu', '30.06.2030', 'column "Loppuu"'],
    ['Country', 'FIN', 'column "Country"'],
    ['', 'revoked', 'heading'],
    ['Expires', '30.06.98', '30.06.98'],
  ])('refuses a row whose column %j says %j', (heading, value, words) => {
    expect(rowsOf(`did,role,type,${heading}\n${did},ti,Diploma,${value}`)).toEqual({
      rows: [],
      problems: [{ line: 2, message: expect.stringContaining(words) }],
    });
  });

  it('keeps remarks for the directory', () => {
    const text = `did,role,type,Contact,Notes,# Founded\n${did},ti,Diploma,office@school.example,Call first,1901-09-01`;
    const office = { contact: 'office@school.example', note: 'Call first', columns: { Founded: '1901-09-01' } };
    expect(rowsOf(text).rows).toEqual([{ ...rowsOf(`did,role,type\n${did},ti,Diploma`).rows[0], office }]);
  });

  it('refuses a misspelt YAML field, which would otherwise drop a limit', () => {
    const { problems } = rowsOf(`- { did: "${did}", role: ti, type: Diploma, expirs: 2030-01-01 }`, 'chain.yaml');
    expect(problems).toEqual([{ line: 1, message: 'The field "expirs" is not known.' }]);
  });

  it('answers any damage with a plan or a remedy, and never with a revocation', async () => {
    const yaml = `accreditations:\n  - did: ${did}\n    role: ti\n    type: Diploma\n  - { did: university, role: ti, type: Diploma }\n`;
    const junk = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 6 }),
      fc.constantFrom('"', '\n', ',', ': ', '*a', '&a ', '!!set ', '- ', '\0'),
    );
    await fc.assert(
      fc.asyncProperty(fc.boolean(), fc.nat(), fc.nat(12), junk, async (isYaml, at, cut, inserted) => {
        const text = isYaml ? yaml : `${clean}university,ti,Diploma\n`;
        const start = at % text.length;
        const file = app.file(
          text.slice(0, start) + inserted + text.slice(start + cut),
          isYaml ? 'fuzz.yaml' : 'fuzz.csv',
        );
        const outcome = await plan(file).catch((error: Error) => error);
        if (outcome instanceof Error)
          expect(outcome instanceof TrustdeskError && outcome.kind, String(outcome)).toBe('input');
        else expect(outcome.actions.filter(({ action }) => action !== 'accredit')).toEqual([]);
      }),
    );
  });
});
