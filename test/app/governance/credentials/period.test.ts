import { existsSync, readFileSync, statSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { call } from '@wiring/dispatch';
import { refusal } from '../../../support/refusal';
import { openApp, type TestApp } from './fixture';

let app: TestApp;
beforeAll(async () => {
  app = await openApp();
});

const YEAR = new Date().getUTCFullYear() + 10;
const [DAY, END, START] = [`${YEAR}-06-30`, `${YEAR}-06-30T23:59:59Z`, `${YEAR - 1}-01-01`];
const ada = { givenName: 'Ada' };

const shown = ({ review }: any) => Object.fromEntries(review.changes.map((row: any) => [row.subject, row.after]));
const bulk = (content: string, more = {}) =>
  call(app.context, 'credentials.issueBulk', {
    as: 'university',
    types: ['Diploma'],
    file: app.file('class.csv', content),
    ...more,
  });

describe('a table', () => {
  it.each(['Expiry date', 'VALID_UNTIL', 'Expiration Date (YYYY-MM-DD)', 'Gültig bis'])(
    'ends on its %s',
    async (name) =>
      expect(shown(await bulk(`did,Valid from,${name}\nstudent,${START},${DAY}\n`))).toEqual({
        Holder: expect.any(String),
        'Valid from': START,
        Expires: END,
        'Status entries': 'revocation and suspension',
      }),
  );

  it('is refused for a column that may or may not be its end, until the end is given', async () => {
    const table = `did,End date\nstudent,${DAY}\n`;
    await expect(bulk(table)).rejects.toMatchObject(refusal('TABLE_UNREADABLE', '"End date"'));
    expect(shown(await bulk(table, { expires: 'never' }))).toMatchObject({ 'End date': DAY, Expires: 'Never' });
  });

  it('names each cell that would be lost or misread', async () =>
    expect(
      await bulk('did,awardedOn,Status,\nstudent,30.06.98,,\nstudent,,Revoked,\nstudent,,,x\nstudent,30.06.24,,\n'),
    ).toEqual({
      problems: [
        { line: 2, message: expect.stringMatching(/^awardedOn .*either century/) },
        { line: 3, message: expect.stringMatching(/^Status says Revoked/) },
        { line: 4, message: expect.stringMatching(/^Column D/) },
      ],
    }));
});

const CASES = new URL('../../../../../shared/cases/tables/', import.meta.url);

it.skipIf(!existsSync(CASES))('keeps the expiry of the files in ../shared/cases/tables', async () => {
  const read = (name: string) => readFileSync(new URL(name, CASES), 'utf8').replace('2037', String(YEAR));
  expect(shown(await bulk(read('issue-expiry-date-column.csv')))).toMatchObject({ ...ada, Expires: END });
  const planned = await app.planIssue({ claims: read('claims-credential-with-expiry.json') });
  expect(shown(planned)).toMatchObject({ ...ada, Expires: `${DAY}T00:00:00Z` });
});

describe('a claims file', () => {
  const plan = (claims: object, more = {}) => app.planIssue({ claims: JSON.stringify(claims), ...more });

  it.each([
    { expirationDate: END, credentialSubject: ada },
    { validUntil: END, credentialSubject: ada },
    { exp: Date.parse(END) / 1000, vc: { credentialSubject: ada } },
    { exp: Date.parse(END) / 1000, vc: { expirationDate: END, credentialSubject: ada } },
    { ...ada, expirationDate: DAY },
  ])('gives its expiry (%#)', async (claims) =>
    expect(shown(await plan(claims))).toMatchObject({ ...ada, Expires: END }),
  );

  it('gives way to an expiry that is asked for, and starts no earlier than it says', async () => {
    const claims = { issuanceDate: START, expirationDate: '2001-01-01', evidence: [], credentialSubject: ada };
    const planned = await plan(claims, { expires: DAY });
    expect(shown(planned)).toMatchObject({ 'Valid from': START, Expires: END });
    expect(planned.review.warnings).toContainEqual(expect.stringContaining('not evidence'));
  });

  it.each([
    [{ expirationDate: '2001-01-01', credentialSubject: ada }, refusal('INVALID_INPUT', 'later')],
    [{ expirationDate: END, validUntil: START, credentialSubject: ada }, refusal('CLAIMS_INVALID', 'two different')],
    [{ ...ada, expirationDate: 'soon' }, refusal('CLAIMS_INVALID', 'expirationDate is not')],
    [{ ...ada, licenceExpiry: DAY }, refusal('CLAIMS_INVALID', 'licenceExpiry could')],
  ])('is refused where its expiry is unclear (%#)', (claims, refused) =>
    expect(plan(claims)).rejects.toMatchObject(refused),
  );

  it('is signed with its expiry, into files that only their owner can read', async () => {
    app.file('claims.json', JSON.stringify({ expirationDate: END, credentialSubject: ada }));
    const { workspace } = app;
    const issue = 'issue --as university --to student --type Diploma --claims claims.json --out a.jwt';
    expect(await workspace.ok(...issue.split(' '))).toMatchObject([{ expiresAt: END }]);
    await workspace.ok('present', 'a.jwt', '--as', 'student', '--audience', 'https://a.example', '--out', 'b.jwt');
    await workspace.ok('credential', 'export', '--out', 'c.jwt');
    for (const name of ['a.jwt', 'b.jwt', 'c.jwt']) expect(statSync(workspace.path(name)).mode & 0o777).toBe(0o600);
  });
});
