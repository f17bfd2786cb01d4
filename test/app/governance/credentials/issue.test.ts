import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { newCredentialId, planIssuing } from '@app/governance/credentials/plan-issuing';
import { signCredentials } from '@app/governance/credentials/sign-credentials';
import { fileExchange } from '@app/workspace/files/exchange';
import { decodeJws } from '@trust/jws/decode';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { call } from '@wiring/dispatch';
import { approved } from '../../../support/jobs';
import { refusal } from '../../../support/refusal';
import { openApp, type TestApp } from './fixture';

const YEAR = new Date().getUTCFullYear() + 1;

let app: TestApp;
beforeAll(async () => {
  app = await openApp();
});

const claimsOf = ({
  vc: {
    credentialSubject: { id: _id, ...claims },
  },
}: {
  vc: any;
}) => claims;

describe('issuing', () => {
  it('sets up the status list and its proxy with the first credential, and only then', async () => {
    const first = await app.issue();
    const second = await app.issue({ expires: `31.12.${YEAR}`, status: 'revocation' });
    expect([first.review.transactionCount, second.review.transactionCount]).toEqual([1, 0]);
    expect(second.review.warnings).toEqual([expect.stringContaining('already')]);
    expect([first.changes, second.changes]).toEqual([['suspend', 'revoke'], ['revoke']]);
    expect(second.vc.expirationDate).toBe(`${YEAR}-12-31T23:59:59Z`);
    for (const { token } of [first, second])
      expect(await app.verify(token)).toMatchObject({ verdict: 'valid', warnings: [] });
  });

  it.each([
    ['JSON with tabs and a mark', '\uFEFF{\r\n\t"degree": "MSc",\r\n\t"number": "007"\r\n}'],
    ['YAML', 'degree: MSc\nnumber: 007\n'],
    ['a whole credential', '{"type":["Diploma"],"credentialSubject":{"degree":"MSc","number":"007"}}'],
    ['UTF-16', Buffer.from('\uFEFF{"degree":"MSc","number":"007"}', 'utf16le')],
  ])('reads claims as %s', async (_name, content) => {
    const issued = await app.issue({ claims: app.file('claims', content) });
    expect(claimsOf(issued)).toEqual({ degree: 'MSc', number: '007' });
    expect(issued.review.warnings).toContainEqual(expect.stringContaining('does not describe number'));
  });

  it.each([
    [{ claims: '{"eqfLevel": 9}' }, refusal('CLAIMS_INVALID', /eqfLevel .* 8/)],
    [{ claims: '{"degree": "a", "degree": "b"}' }, refusal('CLAIMS_INVALID', 'twice')],
    [{ claims: '{\n"degree": "MSc' }, refusal('CLAIMS_INVALID', 'cut off at line 2')],
    [{ claims: '["MSc"]' }, refusal('CLAIMS_INVALID', 'an object')],
    [{ claims: '{"serial": 12345678901234567890}' }, refusal('CLAIMS_INVALID', 'number in serial')],
    [{ claims: '{"id": "did:key:other"}' }, refusal('CLAIMS_INVALID', 'another holder')],
    [{ claims: '['.repeat(100_000) + ']'.repeat(100_000) }, refusal('LIMIT_EXCEEDED', 'nested')],
    [{ fields: [['awardedOn', '03/04/2024']] }, refusal('CLAIMS_INVALID', 'month first')],
    [{ fields: [['__proto__.admin', 'yes']] }, refusal('CLAIMS_INVALID', 'name of a claim')],
    [{ fields: [['studentNumber', '1.23457E+11']] }, refusal('CLAIMS_INVALID', 'rounded')],
    [{ claims: '{"address": {"city": "Gent\\u0000"}}' }, refusal('CLAIMS_INVALID', /address .* control character/)],
    [{ expires: '2020-01-01' }, refusal('INVALID_INPUT', 'later than')],
    [{ types: ['Passport'] }, refusal('ISSUER_NOT_ACCREDITED', /Passport.*Diploma/)],
    [{ types: ['VerifiableAuthorisationToOnboard'] }, refusal('INVALID_INPUT', 'VerifiableAuthorisationToOnboard')],
    [{ schema: SCHEMA_IDS.attestation }, refusal('ISSUER_NOT_ACCREDITED', 'Diploma under the schema')],
    [{ as: 'student' }, refusal('ISSUER_NOT_ACCREDITED', 'did:key')],
  ])('refuses, case %#', async (request, refused) => {
    await expect(app.planIssue(request as object)).rejects.toMatchObject(refused);
  });

  it('reads a number or a date that a file has as text', async () => {
    const issued = await app.issue({ claims: '{"eqfLevel": "7.0E+00", "awardedOn": "25.06.2024", "degree": "7"}' });
    expect(claimsOf(issued)).toEqual({ eqfLevel: 7, awardedOn: '2024-06-25', degree: '7' });
  });

  it('refuses to sign what could not verify, once the issuer’s accreditation is revoked', async () => {
    await app.accredit('closed');
    await approved(app.context, call(app.context, 'chain.revoke', { as: 'root', did: 'closed' }));
    await expect(app.planIssue({ as: 'closed' })).rejects.toMatchObject(refusal('ISSUER_NOT_ACCREDITED', 'revoked'));
  });

  it('gives the same token when a step runs twice', async () => {
    const { terms } = await planIssuing(app.context, { as: 'university', types: ['Diploma'], status: 'auto' }, 1);
    const holders = [{ id: newCredentialId(), did: terms.issuer, claims: {} }];
    const first = await signCredentials(app.context, terms, holders, 'a test');
    expect(await signCredentials(app.context, terms, holders, 'a test')).toEqual(first);
    expect((await call(app.context, 'credentials.list', { batch: terms.batch })).total).toBe(1);
  });
});

describe('a registered schema', () => {
  const address = {
    type: 'object',
    required: ['city'],
    properties: { city: { type: 'string' }, postCode: { type: 'string' } },
  };
  const card = (title: string) => ({
    title,
    allOf: [{ $ref: SCHEMA_IDS.attestation }],
    $defs: { address },
    properties: {
      credentialStatus: { type: 'object' },
      credentialSubject: {
        required: ['number', 'address'],
        properties: {
          number: { type: 'string', pattern: '^\\d{5}$' },
          level: { enum: ['Bachelor', 'Master'] },
          fullTime: { type: 'boolean' },
          courses: { type: 'array', items: { type: 'string' } },
          address: { $ref: '#/$defs/address' },
        },
      },
    },
  });
  const register = (schema: object, as = 'support-office') =>
    call(app.context, 'schemas.register', { as, source: JSON.stringify(schema) });

  it('makes the form, types what is typed, and limits the status entries', async () => {
    await expect(register(card('Card'), 'root')).rejects.toMatchObject({ code: 'SCHEMA_NOT_PERMITTED' });
    const { id, review } = await register(card('Card'));
    await approved(app.context, review!);
    await app.accredit('registrar', { types: ['StudentCard'], schema: id });
    const kind = { as: 'registrar', types: ['StudentCard'] };

    const form = await call(app.context, 'credentials.form', kind);
    expect(form.map(({ name, kind, required }) => `${name} ${kind}${required ? '!' : ''}`)).toEqual([
      'number text!',
      'level choice',
      'fullTime boolean',
      'courses list',
      'address.city text!',
      'address.postCode text',
    ]);
    await expect(app.planIssue(kind)).rejects.toMatchObject(
      refusal('CLAIMS_INVALID', /number .*required.*\naddress.city .*required/),
    );
    const typed = { number: '00123', level: 'master', fullTime: 'Yes', courses: 'Logic; Sets', 'address.city': 'Gent' };
    const issued = await app.issue({ ...kind, fields: Object.entries(typed) });
    expect(claimsOf(issued)).toEqual({
      number: '00123',
      level: 'Master',
      fullTime: true,
      courses: ['Logic', 'Sets'],
      address: { city: 'Gent' },
    });
    expect([issued.changes, (await app.verify(issued.token)).verdict]).toEqual([['revoke'], 'valid']);
  });

  it('is not registered twice, and keeps its id when only its title changes', async () => {
    const same = await register(card('Card'));
    expect(same.review).toBeUndefined();
    const revised = await register(card('Student card'));
    await approved(app.context, revised.review!);
    const { items } = await call(app.context, 'schemas.list', {});
    expect(items.find(({ id }) => id === same.id)?.title).toBe('Student card');
  });

  it.each([
    [
      { $ref: 'https://schemas.example/other.json' },
      refusal('SCHEMA_FILE_INVALID', 'https://schemas.example/other.json'),
    ],
    [{ $ref: `0x${'1'.repeat(64)}` }, refusal('SCHEMA_UNKNOWN')],
    [{ $ref: '#/$defs/none' }, refusal('SCHEMA_FILE_INVALID', '#/$defs/none')],
    [{ name: 'a package.json' }, refusal('SCHEMA_FILE_INVALID', 'no rule')],
  ])('cannot be %j', (schema, refused) => expect(register(schema)).rejects.toMatchObject(refused));
});

describe('a CSV file', () => {
  const bulk = (content: string | Uint8Array) =>
    call(app.context, 'credentials.issueBulk', {
      as: 'university',
      types: ['Diploma'],
      file: app.file('class.csv', content),
    });

  it('is read as a spreadsheet saved it, and each row gets an index of its own', async () => {
    const rows = Array.from({ length: 148 }, (_, index) => `student;Holder ${index};;;`);
    const lines = [
      'Class of 2024;;;;',
      'Holder;Given name;EQF LEVEL;awarded_on;Expiry',
      'student;Zoë;7;03/04/2024;',
      ';;;;',
      `root;=cmd;6,0;25/06/2024;1 Mar ${YEAR}`,
      ...rows,
    ];
    const outcome = await bulk(Buffer.from(lines.join('\r\n'), 'latin1'));
    if ('problems' in outcome) throw new Error(JSON.stringify(outcome));
    await approved(app.context, outcome.review);

    const exported = async (format: 'csv' | 'jwt') =>
      readFileSync(
        fileExchange(app.context).pathOf(
          await call(app.context, 'credentials.export', { batch: outcome.batch, format }),
        ),
        'utf8',
      );
    const tokens = (await exported('jwt')).trim().split('\n');
    const credentials = tokens.map((token) => ({ vc: decodeJws(token).payload.vc as any }));
    expect(credentials.slice(0, 2).map(claimsOf)).toEqual([
      { givenName: 'Zoë', eqfLevel: 7, awardedOn: '2024-04-03' },
      { givenName: '=cmd', eqfLevel: 6, awardedOn: '2024-06-25' },
    ]);
    expect(credentials[1]!.vc.expirationDate).toBe(`${YEAR}-03-01T23:59:59Z`);
    const indexes = credentials.map(({ vc }) => Number(vc.credentialStatus[0].statusListIndex));
    expect(new Set(indexes).size).toBe(150);
    expect(Math.max(...indexes) - Math.min(...indexes)).toBeGreaterThan(100_000);
    expect((await app.verify(tokens.at(-1)!)).verdict).toBe('valid');
    expect(await exported('csv')).toContain(",'=cmd,");
    expect((await call(app.context, 'credentials.list', { search: 'ZOE diploma' })).total).toBe(1);
  });

  it('is issued once when the command is killed halfway and run again', async () => {
    app.file(
      'many.csv',
      `did,degree\n${Array.from({ length: 600 }, (_, index) => `student,Interrupted ${index}\n`).join('')}`,
    );
    const command = [
      'issue',
      '--as',
      'university',
      '--type',
      'Diploma',
      '--csv',
      'many.csv',
      '--out',
      'many.jwt',
      '--yes',
    ];
    const count = async () => (await call(app.context, 'credentials.list', { search: 'interrupted', limit: 1 })).total;
    const child = app.workspace.spawn(command);
    child.stderr.resume();
    await vi.waitUntil(count, { timeout: 120_000, interval: 10 });
    child.kill('SIGKILL');
    await once(child, 'exit');
    expect(await count()).toBeLessThan(600);

    expect((await app.workspace.run(command)).status).toBe(0);
    expect([await count(), readFileSync(app.workspace.path('many.jwt'), 'utf8').trim().split('\n').length]).toEqual([
      600, 600,
    ]);
  });

  it('has every bad row named before anything is signed', async () => {
    expect(
      await bulk(
        'did,eqfLevel,expires\nstudent,7,\nnobody,7,\n,7,\nstudent,9,\nstudent,x,2001-01-01\nstudent,1,,extra\n',
      ),
    ).toEqual({
      problems: [
        { line: 3, message: expect.stringContaining('"nobody"') },
        { line: 4, message: 'It has no did.' },
        { line: 5, message: 'eqfLevel must be at most 8.' },
        { line: 6, message: expect.stringMatching(/not a number.*expires must be later/) },
        { line: 7, message: expect.stringContaining('more cells') },
      ],
    });
    await expect(bulk(`did\n${'student\n'.repeat(10_001)}`)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });
});

describe('presenting', () => {
  it('takes a mailed credential, lasts an hour, and carries the challenge', async () => {
    const { token } = await app.issue();
    const input = token.replace(/.{1,70}/g, '> $&\r\n');
    const { stdout, status } = await app.workspace.run(
      ['present', '-', '--as', 'student', '--audience', 'https://a.example', '--nonce', 'n-1', '--yes'],
      { input },
    );
    const { payload } = decodeJws(stdout.trim()) as any;
    expect([status, payload.exp - payload.iat, payload.nonce, payload.vp.verifiableCredential]).toEqual([
      0,
      3600,
      'n-1',
      [token],
    ]);
    expect((await app.verify(stdout.trim())).verdict).toBe('valid');

    const present = (credential: string, as = 'student') =>
      call(app.context, 'credentials.present', { as, audience: 'a', credentials: [credential] });
    expect((await present(token, 'root')).warnings).toEqual([expect.stringContaining('not issued to root')]);
    await expect(present(stdout)).rejects.toMatchObject(refusal('NOT_PRESENTABLE', 'a presentation'));
    await expect(present(token.slice(0, 400))).rejects.toMatchObject(refusal('NOT_PRESENTABLE', 'cut off'));
  });

  it('signs nothing without a yes, or when the result could not be saved', async () => {
    const before = (await call(app.context, 'jobs.journal', {})).total;
    const issue = ['issue', '--as', 'university', '--to', 'student', '--type', 'Diploma'];
    expect((await app.workspace.run(issue)).status).toBe(1);
    expect((await app.workspace.run([...issue, '--yes', '--out', 'missing/diploma.jwt'])).status).toBe(2);
    expect((await call(app.context, 'jobs.journal', {})).total).toBe(before);
  });
});

it('warns of the rows that outlive the accreditation', async () => {
  const file = app.file('long.csv', `did,expires\nstudent,${YEAR + 50}-01-01\nroot,\nministry,${YEAR + 60}-01-01\n`);
  const outcome = await call(app.context, 'credentials.issueBulk', { as: 'university', types: ['Diploma'], file });
  expect(outcome).toMatchObject({
    review: { warnings: expect.arrayContaining([expect.stringMatching(/^2 rows expire after the accreditation/)]) },
  });
});

it('finds in the register whatever a row shows', async () => {
  const { batch } = await app.issue({ expires: `${YEAR}-09-15` });
  const found = async (search: string) => (await call(app.context, 'credentials.list', { batch, search })).total;
  for (const search of ['University', 'student diploma', 'Active', `15 Sept ${YEAR}`])
    expect(await found(search), search).toBe(1);
  for (const search of ['ministry', 'revoked', 'expired']) expect(await found(search), search).toBe(0);
});

it('signs no status list for a host that does not answer, and removes one that never got a proxy', async () => {
  const server = createServer((_request, response) => response.writeHead(404).end()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const prefix = `http://127.0.0.1:${(server.address() as AddressInfo).port}/mistyped`;
  const create = (folder = '') =>
    call(app.context, 'credentials.createList', { as: 'university', prefix: prefix + folder, ifNone: true });
  const lists = () => call(app.context, 'credentials.statusLists', { as: 'university' });
  await app.issue();
  const before = await lists();

  await approved(app.context, (await create())!);
  await once(server.close(), 'close');
  await expect(create('2')).rejects.toMatchObject(refusal('PROXY_TEST_FAILED', 'does not answer'));
  await call(app.context, 'credentials.removeList', { id: (await lists()).at(-1)!.id });
  await expect(call(app.context, 'credentials.removeList', { id: before[0]!.id })).rejects.toMatchObject(
    refusal('PROXY_IN_USE'),
  );
  expect(await lists()).toEqual(before);
});
